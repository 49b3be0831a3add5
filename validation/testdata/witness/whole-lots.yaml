model: custom
policy: {solve: best, a: {whole: [0, 400]}, b: {whole: [0, 400]}, c: {whole: [0, 400]}, d: {whole: [0, 400]}}
state: {n: 0, I: 0, q: 0}
events:
  period: {every: 1, do: ['n += 1', 'q = if(n == 1, a, if(n == 2, b, if(n == 3, c, d)))', 'I += q - if(n == 1, 90, if(n == 2, 120, if(n == 3, 80, 70)))']}
  end: {after: start, delay: 4.5}
until: end
require: [I >= 0]
costs:
  all: {per: period, amount: 500*(q > 0) + 2*I}
