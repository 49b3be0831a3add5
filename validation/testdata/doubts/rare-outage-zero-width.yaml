model: custom
parameters: {d: 20, h: 0.25, p: 3, α: 1e-6, β: 0.01, S: 60}
state: {I: S, up: 1}
events:
  day: {every: 1, do: ['up = if(up, uniform(0,1) >= α, uniform(0,1) < β)', 'I = if(up, S, I) - d']}
costs:
  c: {per: day, amount: 'h*max(I,0)+p*max(-I,0)'}
claims:
  - {quantity: total.cost, value: 10.58701}
  - {quantity: total.cost, value: 10.000}
