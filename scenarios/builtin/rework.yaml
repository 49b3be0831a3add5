title: Defects that are reworked after the run, within the cycle
paper: Classic models
model: custom
parameters: {D: 300, P: 550, K: 50, h: 50, β: 0.05}
policy: {solve: best, Q: [1, 2000]}
state:
  making: 0
  reworking: 0
  I: {start: 0, rate: making*(1 - β)*P + reworking*P - D} # good units
  defective: {start: 0, rate: making*β*P - reworking*P}
events:
  setup: {when: I <= 0, do: [making = 1]}
  made: {after: setup, delay: Q/P, do: [making = 0, reworking = 1]}
  reworked: {when: reworking and defective <= 0, do: [reworking = 0]}
cycle: setup
require: [I >= 0]
costs:
  setups: {per: setup, amount: K}
  holding: {per: time, amount: h*I}
ranges: {D: [50, 350], K: [10, 500], h: [5, 100], β: [0.01, 0.3]}
claims:
  - {quantity: policy.Q, formula: sqrt(2*K*D/(h*(1 - D/P*(1 + β + β^2))))}
  - {quantity: policy.Q, value: 37.53334}
  - {quantity: total.cost, value: 799.2895}
