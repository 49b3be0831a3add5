model: custom
parameters: {D: 100, K: 50, m: 2}
state: {I: {start: 0, rate: -D}}
events:
  order: {when: I <= 0, do: [I += D*m]}
cycle: order
costs:
  ordering: {per: order, amount: K}
ranges: {m: [1, 5]}
