title: A lower price on the units beyond each break
paper: Classic models
model: custom
parameters:
  D: 2400
  K: 150
  i: 0.25 # holding, as a share of what a unit cost on average
  bill: 100*Q - 10*max(Q - 300, 0) - 10*max(Q - 600, 0)
policy: {solve: best, Q: [1, 30000]}
state:
  I: {start: 0, rate: -D}
events:
  order: {when: I <= 0, do: [I += Q]}
cycle: order
costs:
  ordering: {per: order, amount: K}
  buying: {per: order, amount: bill}
  holding: {per: time, amount: i*bill/Q*I}
ranges: {D: [20, 10000], K: [20, 2000], i: [0.05, 0.5]}
claims:
  - quantity: total.cost # beyond each break, the dearer units act as an order cost
    formula: >
      min(100*D + sqrt(2*K*D*i*100), 90*D + i*3000/2 + sqrt(2*(K + 3000)*D*i*90),
          80*D + i*9000/2 + sqrt(2*(K + 9000)*D*i*80))
  - {quantity: policy.Q, value: 1481.89}
  - {quantity: total.cost, value: 222762.8}
