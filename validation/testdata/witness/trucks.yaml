model: custom
parameters: {D: 867.6, K: 5.288, h: 1.841, R: 483.2, C: 13.1, b: 7.8}
policy: {solve: best, Q: [1, 50000], B: [0, 50000]}
state: {I: {start: -B, rate: -D}}
events: {order: {when: I <= -B, do: [I += Q]}}
cycle: order
costs:
  o: {per: order, amount: K + R*ceil(Q/C)}
  hh: {per: time, amount: 'h*max(I,0)+b*max(-I,0)'}
