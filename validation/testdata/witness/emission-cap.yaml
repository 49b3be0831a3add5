model: custom
parameters: {D: 600, K: 120, h: 2, e: 2, g: 3, cap: 300}
policy: {solve: best, Q: [1, 2000]}
state: {I: {start: 0, rate: -D}}
events:
  order: {when: I <= 0, do: [I += Q]}
cycle: order
costs:
  ordering: {per: order, amount: K}
  holding: {per: time, amount: h*I}
require: [e*D/Q + g*Q/2 <= cap]
