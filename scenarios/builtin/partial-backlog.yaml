title: Shortages in which only some customers wait, after Pentico and Drake
paper: Classic models
model: custom
parameters: {D: 200, K: 50, h: 3, b: 1, l: 2, β: 0.5} # β of the customers wait
policy: {solve: best, T: [0.01, 20], F: [0, 1]} # in stock for F of the cycle
state:
  I: {start: 0, rate: 'if(I > 0, -D, -β*D)'}
events:
  order: {every: T, do: [I = F*T*D]}
cycle: order
costs:
  ordering: {per: order, amount: K}
  holding: {per: time, amount: 'h*max(I, 0)'}
  backlog: {per: time, amount: 'b*max(-I, 0)'}
  lost: {per: time, amount: 'if(I > 0, 0, l*(1 - β)*D)'}
symbols:
  T0: sqrt(2*K*(h + β*b)/(D*h*β*b) - ((1 - β)*l)^2/(β*h*b))
ranges: {D: [50, 200], K: [50, 200], h: [3, 8], β: [0.5, 0.95]} # where shortage pays
claims:
  - {quantity: policy.T, formula: T0}
  - {quantity: policy.F, formula: ((1 - β)*l + β*b*T0)/(T0*(h + β*b))}
  - {quantity: policy.T, value: 0.7071068}
  - {quantity: policy.F, value: 0.5469182}
  - {quantity: total.cost, value: 232.0377}
