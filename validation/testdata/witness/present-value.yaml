model: custom
parameters: {D: 100000, K: 100, c: 10, r: 0.0185}
policy: {solve: best, Q: [1, 1e5]}
state: {I: {start: 0, rate: -D}}
events: {order: {when: I <= 0, do: [I += Q]}}
cycle: order
costs:
  o: {per: order, amount: (K + c*Q)*r*(Q/D)/(1-exp(-r*Q/D))}
