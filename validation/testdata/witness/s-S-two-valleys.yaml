model: custom
parameters: {m: 55}
policy: {solve: best, s: {whole: [0, 100]}, S: {whole: [1, 200]}}
state: {I: S, o: 0}
events:
  day: {every: 1, do: ['o = I <= s', 'I = if(o, S, I) - poisson(m)']}
costs:
  c: {per: day, amount: '64*o + max(I,0)+9*max(-I,0)'}
