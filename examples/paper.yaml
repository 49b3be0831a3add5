# A paper's assumptions, and its formula for the best lot size, which has a mistake.
model: custom
parameters: {D: 200, P: 1000, K: 100, h: 5, b: 10}  # 1. The paper's numbers
policy: {solve: best, Q: [1, 5000], B: [0, 5000]}   # 2. What is decided, and where to look
state:                                              # 3. What changes, and how fast
  making: 0
  I: {start: -B, rate: making*P - D}
events:                                             # 4. What happens, and when
  setup: {when: I <= -B, do: [making = 1]}
  stop: {after: setup, delay: Q/P, do: [making = 0]}
cycle: setup
costs:                                              # 5. What is paid for
  setups: {per: setup, amount: K}
  holding: {per: time, amount: 'h*max(I, 0)'}
  backlog: {per: time, amount: 'b*max(-I, 0)'}
ranges: {D: [50, 500], h: [1, 10], b: [1, 30]}      # 6. Where the formulas should hold
claims:                                             # 7. The formulas
  - {quantity: policy.Q, formula: '\sqrt{\frac{2KD(h + b)}{h(1 - D/P)}}'}
