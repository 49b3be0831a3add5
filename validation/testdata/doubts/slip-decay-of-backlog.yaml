model: custom
parameters: {D: 1000, θ: 0.2, b: 10}
policy: {T: 1, S: 500}
state: {I: {start: S, rate: -D - θ*I}}
events: {order: {every: T, do: [I = S]}}
cycle: order
costs:
  backlog: {per: time, amount: 'b*max(-I,0)'}
claims:
  - {quantity: total.cost, formula: 'b*D*(T-log(1+θ*S/D)/θ)^2/(2*T)', source: c0}
