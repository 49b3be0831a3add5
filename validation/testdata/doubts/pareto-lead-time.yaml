model: custom
parameters: {λ: 1, L: 2, p: 10, h: 1, a: 1.3}
policy: {S: 4}
state: {I: S, sold: 0}
events:
  cust: {every: exponential(1/λ), do: ['sold = I > 0', I -= sold]}
  arr: {after: cust, delay: 'L*(a-1)/a*uniform(0,1)^(-1/a)', with: {q: sold}, do: [I += q]}
costs:
  lost: {per: cust, amount: 'p*(1-sold)'}
  hh: {per: time, amount: h*I}
claims:
  - {quantity: total.cost, value: 3.142857}
