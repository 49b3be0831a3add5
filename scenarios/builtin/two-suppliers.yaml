title: A slow supplier, and a dearer one that delivers at once
paper: Classic models
model: custom
parameters: {h: 5, b: 495, c: 20}
policy:
  solve: best
  fast: {whole: [0, 8], at: order}
  slow: {whole: [0, 8], at: order}
state: {I: 0, next: 0, later: 0} # next and later are on their way
events:
  day: {every: 1, do: [I += next, next = later, later = 0]}
  order: {after: day, do: [I += fast, later = slow]}
  sell: {after: order, do: ['I -= floor(uniform(0, 5))']}
costs:
  premium: {per: order, amount: c*fast}
  stock: {per: sell, amount: 'h*max(I, 0) + b*max(-I, 0)'}
claims:
  - {quantity: total.cost, value: 23.071429}
