model: custom
parameters: {λ: 0.8, μ: 1, h: 1, b: 9}
policy: {S: 8}
state: {N: 0, busy: 0}
events:
  arr: {every: exponential(1/λ), do: [N += 1]}
  begin: {when: N > 0 and busy == 0, do: [busy = 1]}
  done: {after: begin, delay: 'exponential(1/μ)', do: [N -= 1, busy = 0]}
costs:
  hh: {per: time, amount: 'h*max(S-N,0)'}
  bb: {per: time, amount: 'b*max(N-S,0)'}
averages:
  fill: {over: arr, of: N <= S}
claims:
  - {quantity: total.cost, value: 10.71089}
