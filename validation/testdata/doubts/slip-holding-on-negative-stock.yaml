model: custom
parameters: {D: 1000, K: 100, h: 2, b: 10}
policy: {solve: best, Q: [1, 5000], B: [0, 1000]}
state: {I: {start: -B, rate: -D}}
events: {order: {when: I <= -B, do: [I += Q]}}
cycle: order
costs:
  o: {per: order, amount: K}
  holding: {per: time, amount: h*I}
  backlog: {per: time, amount: 'b*max(-I,0)'}
claims:
  - {quantity: policy.Q, formula: 'sqrt(2*K*D*(h+b)/(h*b))', source: c0}
