model: custom
parameters: {λ1: 0.1, λ2: 5, r: 1}
state: {hi: 0}
events:
  flip: {every: exponential(1/r), do: [hi = 1 - hi]}
  cust: {every: 'exponential(1/if(hi, λ2, λ1))'}
costs:
  c: {per: cust, amount: 1}
claims:
  - {quantity: total.cost, formula: '(λ1+λ2)/2', source: c0}
