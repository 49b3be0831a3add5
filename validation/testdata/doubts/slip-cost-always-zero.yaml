model: custom
parameters: {D: 1000, c: 10, K: 100}
policy: {T: 0.5, S: 600}
state: {I: {start: S, rate: -D}}
events: {order: {every: T, do: [I = S]}}
cycle: order
costs:
  o: {per: order, amount: K}
  buy: {per: order, amount: c*(S - I)}
claims:
  - {quantity: total.cost, formula: 'K/T+c*D', source: c0}
