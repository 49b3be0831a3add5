model: custom
parameters: {D: 1000, K: 100, i: 0.2, c: 'if(Q >= 1000, 9.7, 10)'}
policy: {solve: best, Q: [1, 1e5]}
state: {I: {start: 0, rate: -D}}
events: {order: {when: I <= 0, do: [I += Q]}}
cycle: order
costs:
  o: {per: order, amount: K + c*Q}
  hh: {per: time, amount: i*c*I}
ranges: {D: [100, 1e5]}
