model: custom
parameters: {g: 0.03}
state: {I: {start: 100, rate: -100*t^(1/g - 1)/g}}
events: {end: {after: start, delay: 1}}
until: end
costs: {hh: {per: time, amount: I}}
claims:
  - {quantity: total.cost, formula: 100/(g+1)}
