model: custom
parameters: {T1: 0.0625, b: 0.1, r: 12, h: 0.2, dm: 100, lc: 10, K: 200}
policy: {solve: best, q: [10, 2000]}
state:
  on: 0
  x: {start: 0, rate: on*x^b/T1}
  I: {start: 0, rate: on*x^b/T1 - r}
events:
  setup: {when: I <= 0 and not on, do: [on = 1, x = 0]}
  stop: {when: x >= q, do: [on = 0]}
cycle: setup
costs:
  setups: {per: setup, amount: K + dm*q}
  labour: {per: time, amount: lc*on}
  holding: {per: time, amount: h*I}
claims:
  - {quantity: policy.q, value: 215.6365}
  - {quantity: total.cost, value: 1226.5105}
