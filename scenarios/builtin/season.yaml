title: A season of four periods, with a fixed cost for each order
paper: Classic models
model: custom
parameters: {K: 100, h: 1, p: 10, μ: 'if(n == 1, 20, if(n == 3, 60, 40))'}
policy: {solve: best, q: {whole: [0, 250 - I], at: period}}
state: {I: 0, n: 0}
events:
  period: {every: 1, do: [n += 1, 'I += q - poisson(μ)']}
  end: {when: n >= 4}
until: end
costs:
  ordering: {per: period, amount: K*(q > 0)}
  stock: {per: period, amount: 'h*max(I, 0) + p*max(-I, 0)'}
claims:
  - {quantity: total.cost, value: 332.17674}
