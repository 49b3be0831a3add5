title: Continuous review (r, Q), with Poisson customers who wait
paper: Classic models
model: custom
parameters: {λ: 1.5, L: 2, h: 20, p: 150, K: 100}
policy: {r: 3, Q: 5}
state: {I: r + Q, position: r + Q}
events:
  customer: {every: exponential(1/λ), do: [I -= 1, position -= 1]}
  order: {when: position <= r, do: [position += Q]}
  arrival: {after: order, delay: L, do: [I += Q]}
costs:
  ordering: {per: order, amount: K}
  holding: {per: time, amount: 'h*max(I, 0)'}
  backlog: {per: time, amount: 'p*max(-I, 0)'}
averages:
  fill_rate: {over: customer, of: I >= 0}
claims:
  - {quantity: total.cost, value: 107.92358}
  - {quantity: average.fill_rate, formula: 'sum(poisson_cdf(y - 1, λ*L), y, r + 1, r + Q)/Q'}
