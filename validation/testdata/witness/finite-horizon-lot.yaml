model: custom
parameters: {D: 1000, K: 200, h: 2, H: 3}
policy: {solve: best, Q: [50, 1000]}
state: {I: {start: 0, rate: -D}}
events:
  end: {after: start, delay: H}
  order: {when: I <= 0, do: [I += Q]}
until: end
costs:
  o: {per: order, amount: K}
  hh: {per: time, amount: h*I}
