title: A supplier that fails and recovers at random, with lost sales
paper: Classic models
model: custom
parameters: {D: 1300, K: 8, h: 0.225, p: 5, λ: 1.5, μ: 14}
policy: {Q: 772.811}
state:
  up: 1
  I: {start: 0, rate: 'if(I > 0, -D, 0)'}
events:
  fail: {after: [start, recover], delay: exponential(1/λ), do: [up = 0]}
  recover: {after: fail, delay: exponential(1/μ), do: [up = 1]}
  order: {when: I <= 0 and up, do: [I += Q]}
cycle: order
renews: true
costs:
  ordering: {per: order, amount: K}
  holding: {per: time, amount: h*I}
  lost: {per: time, amount: 'if(I > 0, 0, p*D)'}
symbols: {ψ: λ/(λ + μ)*(1 - exp(-(λ + μ)*Q/D))} # the chance of an outage when stock runs out
claims:
  - {quantity: total.cost, value: 173.950, tolerance: 0.01}
  - {quantity: cycle.length, formula: Q/D + ψ/μ}
