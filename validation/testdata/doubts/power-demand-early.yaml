model: custom
parameters: {d: 100, K: 50, h: 1, g: 20, T: 1}
state: {I: {start: 0, rate: -d*(t/T)^(1/g - 1)/g}}
events: {order: {when: I <= 0, do: [I += d*T]}}
cycle: order
costs:
  o: {per: order, amount: K}
  hh: {per: time, amount: h*I}
claims:
  - {quantity: total.cost, formula: K/T + h*d*T/(g+1)}
