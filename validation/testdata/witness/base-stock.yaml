model: custom
parameters: {m: 100, sd: 20, h: 1, b: 9}
policy: {solve: best, S: [0, 1000]}
state: {I: S, d: 0}
events:
  day: {every: 1, do: ['d = normal(m, sd)', I -= d]}
  arr: {after: day, delay: 2.5, with: {q: d}, do: [I += q]}
costs:
  c: {per: day, amount: 'h*max(I,0)+b*max(-I,0)'}
