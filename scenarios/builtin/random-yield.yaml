title: Orders of which a random share arrives
paper: Classic models
model: custom
parameters: {D: 75000, K: 18500, h: 0.06, a: 5, b: 1} # a yield with mean 5/6 and sd 0.140859
policy: {solve: best, Q: [10000, 2000000]}
state: {I: {start: 0, rate: -D}}
events:
  order: {when: I <= 0, do: ['I += Q*beta(a, b)']}
cycle: order
renews: true
costs:
  ordering: {per: order, amount: K}
  holding: {per: time, amount: h*I}
symbols: {μ: a/(a + b), σ: sqrt(a*b/(a + b + 1))/(a + b)}
ranges: {D: [10000, 200000], a: [1, 20], b: [0.5, 5]}
claims:
  - {quantity: policy.Q, formula: sqrt(2*K*D/(h*(μ^2 + σ^2)))}
  - {quantity: policy.Q, value: 254460.2}
  - {quantity: total.cost, value: 13086.53}
