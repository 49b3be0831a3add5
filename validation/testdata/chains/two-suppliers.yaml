model: custom
parameters: {h: 5, b: 495, ce: 20}
policy: {solve: best, ze: {whole: [0, 8]}, zr: {whole: [4, 14]}}
state: {I: 0, o1: 0, o2: 0, qe: 0}
events:
  day:
    every: 1
    do: [I += o1, o1 = o2, 'qe = max(ze - I, 0)', I += qe, 'o2 = max(zr - I - o1, 0)', 'I -= floor(uniform(0, 5))']
costs:
  all: {per: day, amount: 'ce*qe + h*max(I, 0) + b*max(-I, 0)'}
claims:
  - {quantity: policy.ze, value: 4}
  - {quantity: policy.zr, value: 9}
  - {quantity: policy.zr, value: 10}
  - {quantity: total.cost, value: 23.33766}
  - {quantity: total.cost, value: 23.07}
