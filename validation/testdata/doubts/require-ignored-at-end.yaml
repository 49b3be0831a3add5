model: custom
policy: {solve: best, Q: [0, 20]}
state: {I: Q}
events:
  sell: {after: start, delay: 1, do: [I -= 7]}
until: sell
require: [I >= 0]
costs:
  buying: {per: sell, amount: Q}
claims:
  - {quantity: policy.Q, value: 7.000}
