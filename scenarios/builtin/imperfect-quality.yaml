title: Lots with a random share of defects, after Salameh and Jaber
paper: Classic models
model: custom
parameters: {D: 50000, K: 100, h: 5, x: 175200, d: 0.5, c: 25, s: 50, v: 20, u: 0.04}
policy: {solve: best, y: [100, 20000]}
state: {I: {start: 0, rate: -D}, p: 0}
events:
  order: {when: I <= 0, do: ['p = uniform(0, u)', I += y]}
  screened: {after: order, delay: y/x, do: [I -= p*y]}
cycle: order
renews: true
costs:
  buying: {per: order, amount: K + (c + d)*y}
  holding: {per: time, amount: h*I}
revenues:
  sales: {per: time, amount: s*D}
  salvage: {per: screened, amount: v*p*y}
symbols: {m: -log(1 - u)/u} # the mean of 1/(1 - p)
ranges: {D: [10000, 80000], K: [50, 500], h: [1, 10], u: [0.01, 0.3]}
cases:
  - name: long-run
    claims:
      - {quantity: policy.y, formula: sqrt(2*K*D/(h*(1 - u + u^2/3 + u*D/x)))}
      - {quantity: policy.y, value: 1434.476}
      - {quantity: total.profit, value: 1212274.30}
  - name: cycle-mean
    set: {criterion: cycle-mean}
    claims:
      - {quantity: policy.y, formula: sqrt(2*K*D*m/(h*(1 - u/2 - 2*D/x*(1 - m))))}
      - {quantity: policy.y, value: 1434.616}
      - {quantity: total.profit, value: 1212235.04}
