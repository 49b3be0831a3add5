model: custom
parameters: {D: 100, a: 0.5, K: 50, h: 1}
policy: {Q: 25}
state: {I: {start: 0, rate: -D*(1 + a*sin(2*pi*t))}}
events: {order: {when: I <= 0, do: [I += Q]}}
cycle: order
costs:
  o: {per: order, amount: K}
claims:
  - {quantity: total.cost, formula: 'K*D/Q', source: c0}
