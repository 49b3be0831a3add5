model: custom
parameters: {D: 1300, K: 8, h: 0.225, p: 5, l: 1.5, m: 14}
policy:
  solve: best
  Q: [1, 5000]
state:
  up: 1
  I: {start: 0, rate: 'if(I > 0, -D, 0)'}
events:
  fail:
    after: [start, recover]
    delay: exponential(1/l)
    do: [up = 0]
  recover:
    after: fail
    delay: exponential(1/m)
    do: [up = 1]
  order:
    when: I <= 0 and up
    do: [I += Q]
cycle: order
renews: true
costs:
  o: {per: order, amount: K}
  hh: {per: time, amount: h*I}
  lost: {per: time, amount: 'if(I > 0, 0, p*D)'}
