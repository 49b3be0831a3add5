model: custom
parameters: {m: 3}
policy: {r: 20, Q: 10}
state: {X: r+Q}
events:
  cust: {every: exponential(1), do: ['X = max(0, X - poisson(m))']}
  order: {when: X <= r, do: [X += Q]}
costs:
  c: {per: time, amount: X}
claims:
  - {quantity: total.cost, value: 25.50}
