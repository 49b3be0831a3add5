title: Payment that may wait for a credit period, after Goyal (1985)
paper: Classic models
model: custom
parameters: {D: 1000, K: 50, h: 2, c: 20, Ic: 0.15, Ie: 0.12, M: 0.1}
policy: {solve: best, T: [0.005, 5]}
state:
  I: {start: 0, rate: -D}
  takings: {start: 0, rate: 'if(t < M, c*D, 0)'} # from lots that are not yet paid for
events:
  order: {when: I <= 0, do: [I += D*T]}
  pay: {after: order, delay: M, with: {sold: 'c*D*min(T, M)'}, do: [takings -= sold]}
cycle: order
costs:
  ordering: {per: order, amount: K}
  holding: {per: time, amount: h*I}
  interest: {per: time, amount: 'if(t > M, Ic*c*I, 0) - Ie*takings'}
intended: [costs.interest] # it is negative while more is earned than is paid
symbols:
  T1: sqrt((2*K + D*c*M^2*(Ic - Ie))/(D*(h + c*Ic))) # if the cycle outlasts the credit
  T2: sqrt(2*K/(D*(h + c*Ie)))
ranges: {D: [200, 5000], K: [20, 200], M: [0.02, 0.3]}
cases:
  - name: short
    claims:
      - {quantity: policy.T, formula: 'if(T2 > M, T1, T2)'}
      - {quantity: policy.T, value: 0.1456022}
      - {quantity: total.cost, value: 428.011}
  - name: long
    set: {M: 0.2}
    claims:
      - {quantity: policy.T, value: 0.1507557}
      - {quantity: total.cost, value: 183.325}
