model: custom
parameters: {D: 1000, K: 100, c: 10, h: 2, r: 0.1}
policy: {solve: best, T: [0.01, 5]}
state:
  I: {start: 0, rate: -D}
  v: {start: 1, rate: -r*v}
events:
  order: {when: I <= 0, do: [I += D*T]}
cycle: order
costs:
  ordering: {per: order, amount: v*(K + c*D*T)}
  holding: {per: time, amount: v*h*I}
claims:
  - {quantity: policy.T, value: 0.2570925}
  - {quantity: total.cost, value: 107812.78}
