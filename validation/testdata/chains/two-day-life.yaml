model: custom
parameters: {c: 3, p: 5, w: 7, h: 1}
policy: {solve: best, S: {whole: [1, 12]}}
state: {new: 0, old: 0, q: 0, d: 0, short: 0, waste: 0}
events:
  day:
    every: 1
    do: ['q = max(S - new - old, 0)', 'd = round(gamma(4, 2))', 'short = max(d - new - old, 0)', 'waste = max(old - d, 0)', 'old = max(new - max(d - old, 0), 0)', new = q]
costs:
  all: {per: day, amount: c*q + p*short + w*waste + h*old}
claims:
  - {quantity: policy.S, value: 7}
  - {quantity: policy.S, value: 6}
  - {quantity: total.cost, value: 15.13161}
  - {quantity: total.cost, value: 15.30}
