title: Stock that lives for two days, and is issued oldest first
paper: Classic models
model: custom
parameters: {c: 3, p: 5, w: 7, h: 1}
policy: {solve: best, q: {whole: [0, 10], at: day}}
state: {new: 0, old: 0, d: 0, short: 0, waste: 0}
events:
  day:
    every: 1
    do:
      - d = round(gamma(4, 2))
      - short = max(d - new - old, 0)
      - waste = max(old - d, 0)
      - old = max(new - max(d - old, 0), 0)
      - new = q
costs:
  all: {per: day, amount: c*q + p*short + w*waste + h*old}
claims:
  - {quantity: total.cost, value: 14.954418}
  # The best base stock, which costs 15.131612, is within 1.2% of the best rule.
  - {quantity: policy.q, formula: 'max(7 - new - old, 0)', tolerance: 0.012}
