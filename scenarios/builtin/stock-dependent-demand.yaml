title: Demand that grows with the stock on show, after Baker and Urban
paper: Classic models
model: custom
parameters: {α: 0.5, β: 0.4, h: 0.5, K: 10, margin: 10}
policy: {solve: best, s: [0.1, 10], S: [11, 100]}
state:
  I: {start: s, rate: -α*I^β}
events:
  order: {when: I <= s, do: [I = S]}
cycle: order
costs:
  ordering: {per: order, amount: K}
  holding: {per: time, amount: h*I}
revenues:
  sales: {per: time, amount: margin*α*I^β}
symbols:
  T: (S^(1 - β) - s^(1 - β))/(α*(1 - β))
cases:
  - name: best
    claims:
      - {quantity: policy.S, value: 20.6698}
      - {quantity: policy.s, value: 3.3991}
      - {quantity: total.profit, value: 6.457187}
  - name: given
    set: {policy: {s: 3, S: 20}}
    ranges: {s: [0, 10], S: [11, 100], α: [0.1, 5], β: [0.05, 0.8]}
    claims:
      - {quantity: cycle.length, formula: T}
      - {quantity: total.profit, formula: (margin*(S - s) - K - h*(S^(2 - β) - s^(2 - β))/(α*(2 - β)))/T}
