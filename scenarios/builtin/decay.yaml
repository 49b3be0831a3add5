title: Stock that decays in proportion, after Ghare and Schrader
paper: Classic models
model: custom
parameters: {D: 1000, K: 100, h: 2, c: 10, θ: 0.2}
policy: {solve: best, Q: [10, 2000]}
state:
  I: {start: 0, rate: -D - θ*I}
events:
  order: {when: I <= 0, do: [I += Q]}
cycle: order
costs:
  ordering: {per: order, amount: K}
  holding: {per: time, amount: h*I}
  waste: {per: time, amount: c*θ*I}
symbols: {T: cycle.length}
ranges: {θ: [0.01, 1], D: [100, 5000]}
claims:
  - {quantity: total.cost, formula: '\frac{K}{T} + \frac{(h + c\theta) D}{\theta^2 T}(e^{\theta T} - 1 - \theta T)'}
  - {quantity: policy.Q, formula: '\frac{D}{\theta}(e^{\theta T} - 1)'}
  - {quantity: cycle.length, formula: '\sqrt{\frac{2K}{D(h + c\theta)}}', approximate: true}
  - {quantity: cycle.length, value: 0.2203402}
  - {quantity: policy.Q, value: 225.2673}
  - {quantity: total.cost, value: 901.0693}
