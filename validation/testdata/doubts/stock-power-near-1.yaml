model: custom
parameters: {α: 10, β: 0.96, K: 50, h: 1}
policy: {solve: best, Q: [0.001, 1e6]}
state: {I: {start: 0, rate: -α*I^β}}
events: {order: {when: I <= 0, do: [I += Q]}}
cycle: order
costs:
  o: {per: order, amount: K}
  hh: {per: time, amount: h*I}
claims:
  - {quantity: policy.Q, formula: (K*α*(1-β)*(2-β)/h)^(1/(2-β))}
