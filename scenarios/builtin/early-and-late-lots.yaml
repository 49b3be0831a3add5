title: k lots shipped as they are made and n on demand, after Bylka (2013)
paper: Classic models
model: custom
parameters:
  D: 1000
  P: 3200
  A: 400
  K: 25
  hv: 4
  hb: 5
  first: if(k > 0, q1, q2) # the first lot of a batch
policy: {k: 2, n: 2, q1: 100, q2: 180}
state:
  making: 0
  early: 0 # lots of this batch that are still to go
  late: 0
  vendor: {start: 0, rate: making*P}
  buyer: {start: D*first/P, rate: -D}
events:
  # Production starts just in time for the buyer's next lot.
  setup: {when: early + late == 0 and buyer <= D*first/P, do: [making = 1, early = k, late = n]}
  finish: {after: setup, delay: (k*q1 + n*q2)/P, do: [making = 0]}
  push: {when: early > 0 and vendor >= q1, do: [early -= 1, vendor -= q1, buyer += q1]}
  pull: {when: early == 0 and late > 0 and buyer <= 0, do: [late -= 1, vendor -= q2, buyer += q2]}
cycle: setup
require: [vendor >= 0, buyer >= 0]
costs:
  setups: {per: setup, amount: A}
  early_lots: {per: push, amount: K}
  late_lots: {per: pull, amount: K}
  holding: {per: time, amount: hv*vendor + hb*buyer}
symbols: {Q: k*q1 + n*q2}
ranges: {k: {whole: [1, 5]}, n: {whole: [0, 5]}, q1: [80, 200], q2: [80, 250], D: [200, 1000]}
claims:
  - {quantity: state.buyer.mean, formula: (k*q1^2*(k - (k - 1)*D/P) + n*q2^2)/(2*Q)}
