title: Demand that rises in a straight line until a horizon, after Donaldson
paper: Classic models
model: custom
parameters:
  a: 900 # demand is a*t
  H: 1
  K: 9
  h: 2
  # Each order lasts until the next. The gaps x are in proportion to the first.
  gap: if(k == 1, 1, if(k == 2, x2, if(k == 3, x3, if(k == 4, x4, if(k == 5, x5, if(k == 6, x6, if(k == 7, x7, x8)))))))
  span: 1 + (n > 1)*x2 + (n > 2)*x3 + (n > 3)*x4 + (n > 4)*x5 + (n > 5)*x6 + (n > 6)*x7 + (n > 7)*x8
policy:
  solve: best
  n: {whole: [1, 8]}
  x2: [0.1, 2]
  x3: [0.1, 2]
  x4: [0.1, 2]
  x5: [0.1, 2]
  x6: [0.1, 2]
  x7: [0.1, 2]
  x8: [0.1, 2]
state:
  k: 0
  next: 0
  I: {start: 0, rate: -a*t}
events:
  end: {after: start, delay: H}
  order: {when: t >= next and k < n, do: [k += 1, next += H*gap/span, I += a*(next^2 - t^2)/2]}
until: end
require: [n <= 8]
costs:
  ordering: {per: order, amount: K}
  holding: {per: time, amount: h*I}
cases:
  - name: best
    claims:
      - {quantity: policy.n, value: 7}
      - {quantity: total.cost, value: 125.2604}
  - name: equal-gaps
    set: {policy: {n: 7, x2: 1, x3: 1, x4: 1, x5: 1, x6: 1, x7: 1, x8: 1}}
    ranges: {n: {whole: [1, 8]}, a: [100, 2000], H: [0.5, 5], h: [0.5, 5]}
    claims:
      - {quantity: total.cost, formula: n*K + h*a*H^3*(3*n + 1)/(12*n^2)}
