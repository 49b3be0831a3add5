model: custom
parameters: {k: 10, m: 100}
state: {I: {start: 2000, rate: -1 - 5/(1+exp(-k*(t-m)))}}
events: {end: {after: start, delay: 200}}
until: end
costs: {hh: {per: time, amount: I}}
claims:
  - {quantity: state.I.least, value: 1300}
