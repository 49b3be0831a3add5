title: A lower price on all the units of a large order
paper: Classic models
model: custom
parameters:
  D: 1000
  K: 200
  i: 0.2 # holding, as a share of the price
  price: if(Q >= 500, 450, if(Q >= 200, 475, 500))
policy: {solve: best, Q: [1, 10000]}
state:
  I: {start: 0, rate: -D}
events:
  order: {when: I <= 0, do: [I += Q]}
cycle: order
costs:
  ordering: {per: order, amount: K}
  buying: {per: order, amount: price*Q}
  holding: {per: time, amount: i*price*I}
symbols: # each price's own best lot, raised to its break
  Q0: sqrt(2*K*D/(i*500))
  Q1: max(200, sqrt(2*K*D/(i*475)))
  Q2: max(500, sqrt(2*K*D/(i*450)))
ranges: {D: [20, 20000], K: [20, 2000], i: [0.05, 0.5]}
claims:
  - quantity: total.cost
    formula: min(500*D + K*D/Q0 + i*500*Q0/2, 475*D + K*D/Q1 + i*475*Q1/2, 450*D + K*D/Q2 + i*450*Q2/2)
  - {quantity: policy.Q, value: 500.000}
  - {quantity: total.cost, value: 472900}
