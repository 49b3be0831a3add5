title: Economic production quantity with planned backorders
paper: Classic models
model: custom
parameters: {D: 200, P: 1000, K: 100, h: 5, b: 10}
policy: {solve: best, Q: [1, 5000], B: [0, 5000]} # B is the deepest backlog
state:
  making: 0
  I: {start: -B, rate: making*P - D}
events:
  setup: {when: I <= -B, do: [making = 1]}
  stop: {after: setup, delay: Q/P, do: [making = 0]}
cycle: setup
costs:
  setups: {per: setup, amount: K}
  holding: {per: time, amount: 'h*max(I, 0)'}
  backlog: {per: time, amount: 'b*max(-I, 0)'}
ranges: {D: [50, 500], P: [600, 3000], K: [10, 500], h: [1, 10], b: [1, 30]}
claims:
  - {quantity: policy.Q, formula: sqrt(2*K*D*(h + b)/(h*b*(1 - D/P)))}
  - {quantity: policy.B, formula: sqrt(2*K*D*h*(1 - D/P)/(b*(h + b)))}
  - {quantity: total.cost, formula: sqrt(2*K*D*h*b*(1 - D/P)/(h + b))}
  - {quantity: policy.Q, value: 122.4745}
  - {quantity: policy.B, value: 32.65986}
  - {quantity: total.cost, value: 326.5986}
