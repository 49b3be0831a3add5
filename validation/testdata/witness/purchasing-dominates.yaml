model: custom
parameters: {λ: 10, L: 1, h: 0.2, b: 2, c: 100}
policy: {S: 14}
state: {I: S}
events:
  cust: {every: exponential(1/λ), do: [I -= 1]}
  arr: {after: cust, delay: L, do: [I += 1]}
costs:
  buy: {per: cust, amount: c}
  hh: {per: time, amount: 'h*max(I,0)'}
  bb: {per: time, amount: 'b*max(-I,0)'}
