title: Economic order quantity with planned backorders
paper: Classic models
model: custom
parameters: {D: 1300, K: 8, h: 0.225, b: 5}
policy: {solve: best, Q: [1, 20000], B: [0, 20000]} # B is the deepest backlog
state:
  I: {start: -B, rate: -D}
events:
  order: {when: I <= -B, do: [I += Q]}
cycle: order
costs:
  ordering: {per: order, amount: K}
  holding: {per: time, amount: 'h*max(I, 0)'}
  backlog: {per: time, amount: 'b*max(-I, 0)'}
ranges: {D: [100, 5000], K: [1, 100], h: [0.1, 5], b: [0.5, 20]}
claims:
  - {quantity: policy.Q, formula: sqrt(2*K*D*(h + b)/(h*b))}
  - {quantity: total.cost, formula: sqrt(2*K*D*h*b/(h + b))}
  - {quantity: policy.Q, value: 310.8126}
  - {quantity: total.cost, value: 66.92136}
