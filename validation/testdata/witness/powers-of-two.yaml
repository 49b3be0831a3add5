model: custom
parameters: {D: 1000, K: 100, h: 2, Q: D*2^k/52}
policy: {solve: best, k: {whole: [-10, 20]}}
state: {I: {start: 0, rate: -D}}
events: {order: {when: I <= 0, do: [I += Q]}}
cycle: order
costs:
  o: {per: order, amount: K}
  hh: {per: time, amount: h*I}
ranges: {D: [10, 1e5], K: [1,1000], h: [0.1,10]}
