model: custom
policy: {solve: best, a: [1, 1000], b: [1, 1000], c: [1, 1000], d: [1, 1000]}
events: {go: {every: 1}}
cycle: go
require: [a + b + c + d <= 1000]
costs:
  a: {per: go, amount: 50000/a + a + 130*(a < 400)}
  b: {per: go, amount: 30000/b + 1.5*b + 170*(b < 300)}
  c: {per: go, amount: 80000/c + 2*c + 150*(c < 350)}
  d: {per: go, amount: 20000/d + 0.8*d + 90*(d < 320)}
