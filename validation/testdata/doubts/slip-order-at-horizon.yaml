model: custom
parameters: {D: 1000, K: 100, h: 2, H: 1}
policy: {n: 4}
state: {I: {start: 0, rate: -D}}
events:
  order: {when: I <= 0, do: [I += D*H/n]}
  end: {after: start, delay: H}
until: end
costs:
  o: {per: order, amount: K}
  hh: {per: time, amount: h*I}
claims:
  - {quantity: total.cost, formula: 'n*K+h*D*H^2/(2*n)', source: c0}
