model: custom
parameters: {A: 32, K1: 10, K2: 5, K3: 15, K4: 8, D1: 2, D2: 4, D3: 4, D4: 3, h1: 0.3, h2: 0.1, h3: 0.2, h4: 0.15}
policy:
  solve: best
  y1: [1, 30]
  y2: [1, 30]
  y3: [1, 30]
  y4: [1, 30]
state: {x: 0}
events:
  tick: {every: 1}
cycle: tick
require: [y1 + y2 + y3 + y4 <= A]
costs:
  all: {per: time, amount: K1*D1/y1 + h1*y1/2 + K2*D2/y2 + h2*y2/2 + K3*D3/y3 + h3*y3/2 + K4*D4/y4 + h4*y4/2}
