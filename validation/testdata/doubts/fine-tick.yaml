model: custom
parameters: {D: 200, K: 100, h: 5}
policy: {Q: 200}
state: {I: {start: 0, rate: -D}}
events:
  tick: {every: 1e-6}
  o: {when: I <= 0, do: [I += Q]}
cycle: o
costs:
  k: {per: o, amount: K}
  hold: {per: time, amount: h*I}
