title: One order for one period of normal demand
paper: Classic models
model: custom
parameters: {μ: 50, σ: 8, over: 0.18, under: 0.70}
policy: {solve: best, S: [0, 500]}
state: {I: S}
events:
  sell: {after: start, delay: 1, do: ['I -= normal(μ, σ)']}
until: sell
costs:
  leftover: {per: sell, amount: 'over*max(I, 0)'}
  shortage: {per: sell, amount: 'under*max(-I, 0)'}
symbols: {z: quantile(under/(over + under))}
ranges: {μ: [40, 200], σ: [2, 15], over: [0.1, 2], under: [0.1, 5]}
claims:
  - {quantity: policy.S, formula: μ + z*σ}
  - {quantity: total.cost, formula: (over + under)*σ*pdf(z)}
  - {quantity: policy.S, value: 56.60396}
  - {quantity: total.cost, value: 1.9976}
