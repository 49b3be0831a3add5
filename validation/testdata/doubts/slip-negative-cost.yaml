model: custom
parameters: {D: 1200, K: 50, h: 2}
policy: {solve: best, Q: [1, 2000]}
state:
  I: {start: 0, rate: -D}
events:
  order: {when: I <= 0, do: [I += Q]}
cycle: order
costs:
  ordering: {per: order, amount: K}
  holding: {per: time, amount: -h*I}
ranges: {D: [500, 2000], h: [1, 5]}
claims:
  - {quantity: policy.Q, formula: '\sqrt{\frac{2KD}{h}}'}
