title: A batch that is shipped in equal lots once it is all made, after Goyal (1988)
paper: Classic models
model: custom
parameters: {D: 1000, P: 3200, A: 400, K: 25, hv: 4, hb: 5}
policy: {n: 3, q: 150}
state:
  making: 0
  lots: 0 # that are ready
  made: {start: 0, rate: making*P}
  vendor: {start: 0, rate: making*P}
  buyer: {start: D*n*q/P, rate: -D}
events:
  setup: {when: lots*q + buyer <= D*n*q/P and not making, do: [making = 1, made = 0]}
  finish: {when: made >= n*q, do: [making = 0, lots += n]}
  ship: {when: buyer <= 0 and lots > 0, do: [lots -= 1, vendor -= q, buyer += q]}
cycle: setup
costs:
  setups: {per: setup, amount: A, party: vendor}
  vendor_holding: {per: time, amount: hv*vendor, party: vendor}
  ordering: {per: ship, amount: K, party: buyer}
  buyer_holding: {per: time, amount: hb*buyer, party: buyer}
ranges: {n: {whole: [1, 10]}, q: [20, 1000], D: [100, 3000], hv: [1, 8], hb: [1, 8]}
claims:
  - {quantity: total.cost, formula: D*(A/n + K)/q + q/2*(hb + hv*(n*(1 + D/P) - 1))}
