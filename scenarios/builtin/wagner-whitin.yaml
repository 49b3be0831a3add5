title: Lots for twelve months of known demand
paper: Classic models
model: custom
# The example of Wagner and Whitin (1958): the demand d and the setup cost K of month n.
parameters:
  h: 1
  d: 69*(n == 1) + 29*(n == 2) + 36*(n == 3) + 61*(n == 4) + 61*(n == 5) + 26*(n == 6)
    + 34*(n == 7) + 67*(n == 8) + 45*(n == 9) + 67*(n == 10) + 79*(n == 11) + 56*(n == 12)
  K: 85*(n == 1) + 102*(n == 2) + 102*(n == 3) + 101*(n == 4) + 98*(n == 5) + 114*(n == 6)
    + 105*(n == 7) + 86*(n == 8) + 119*(n == 9) + 110*(n == 10) + 98*(n == 11) + 114*(n == 12)
policy: {solve: best, q: {whole: [0, 300 - I], at: month}}
state: {I: 0, n: 0}
events:
  month: {every: 1, do: [n += 1, I += q - d]}
  end: {when: n >= 12}
until: end
require: [I >= 0]
costs:
  setup: {per: month, amount: K*(q > 0)}
  holding: {per: month, amount: h*I}
claims:
  - {quantity: total.cost, value: 864}
