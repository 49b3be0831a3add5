title: A consignment cycle with Poisson customers, which Zavanella and Zanoni (2009) leave open
paper: Classic models
model: custom
parameters: {D: 1000, P: 3200, A: 400, K: 25, hv: 4, hb: 5}
policy: {n: 4, q: 120, r: 45} # a batch of n lots starts when the buyer is down to r
state:
  lots: 0 # still to be made
  buyer: r
  vendor: {start: 0, rate: 'if(lots > 0, P, 0)'}
events:
  customer: {every: exponential(1/D), do: [buyer -= 1]}
  setup: {when: lots == 0 and buyer <= r, do: [lots = n]}
  ship: {when: vendor >= q, do: [vendor -= q, buyer += q, lots -= 1]}
cycle: setup
costs:
  setups: {per: setup, amount: A, party: vendor}
  vendor_holding: {per: time, amount: hv*vendor, party: vendor}
  ordering: {per: ship, amount: K, party: buyer}
  buyer_holding: {per: time, amount: 'hb*max(buyer, 0)', party: buyer}
averages:
  fill_rate: {over: customer, of: buyer >= 0}
claims:
  - {quantity: vendor.cost, formula: A*D/(n*q) + hv*q*D/(2*P)}
