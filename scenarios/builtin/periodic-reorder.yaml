title: The best (s, S) policy, and that no rule of any form does better
paper: Classic models
model: custom
parameters: {μ: 55, K: 64, h: 1, p: 9}
state: {I: 0}
events:
  day: {every: 1, do: ['I += q - poisson(μ)']}
costs:
  ordering: {per: day, amount: K*(q > 0)}
  stock: {per: day, amount: 'h*max(I, 0) + p*max(-I, 0)'}
cases:
  - name: s-S
    set:
      policy: {solve: best, s: {whole: [40, 55]}, S: {whole: [60, 130]}}
      state: {I: 0, q: 0}
      events.day.do: ['q = if(I <= s, max(S - I, 0), 0)', 'I += q - poisson(μ)']
    claims:
      - {quantity: policy.s, value: 47}
      - {quantity: policy.S, value: 118}
      - {quantity: total.cost, value: 74.148687}
  - name: any-rule
    set:
      policy: {solve: best, q: {whole: [0, 200 - I], at: day}}
    claims:
      - {quantity: policy.q, formula: 'if(I <= 47, 118 - I, 0)'}
      - {quantity: total.cost, value: 74.148687}
