title: Lost sales with a lead time, where no simple rule is best
paper: Classic models
model: custom
# The instances are those of Zipkin (2008). The values are from a separate program.
parameters: {μ: 5, h: 1, p: 4, L: 2}
policy: {solve: best, q: {whole: [0, 30 - I - due], at: order}}
state: {I: 0, due: 0, lost: 0} # due is on order
events:
  arrive: {after: order, delay: L, with: {x: q}, do: [I += x, due -= x]}
  order: {every: 1, do: [due += q]}
  sell: {after: order, do: ['I -= poisson(μ)', 'lost = max(-I, 0)', I += lost]}
costs:
  holding: {per: sell, amount: h*I}
  lost: {per: sell, amount: p*lost}
tables:
  - name: lead-time
    inputs: [L]
    claims: [total.cost]
    rows:
      - [1, 4.0407112]
      - [2, 4.3952951]
      - [3, 4.598719]
