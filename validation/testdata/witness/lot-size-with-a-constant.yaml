model: custom
parameters: {D: 1000, K: 100, h: 2, c: 10}
policy: {solve: best, Q: [0.001, 1e6]}
state: {I: {start: 0, rate: -D}}
events:
  order: {when: I <= 0, do: [I += Q]}
cycle: order
costs:
  o: {per: order, amount: K + c*Q}
  hh: {per: time, amount: h*I}
ranges: {D: [1, 1e6], K: [0.1, 1e4], h: [0.01, 100], c: [1, 1e5]}
