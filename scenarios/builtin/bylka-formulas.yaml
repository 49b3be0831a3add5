title: The consignment formulas, as printed and corrected
paper: Bylka (2013)
model: consignment
vendor: {production_rate: 3200, setup_cost: 400, shipment_cost: 25, holding_cost: 4}
buyers:
  - {demand: 1000, order_cost: 25, holding_cost: 5}
policy: {solve: joint, early: 1, late: 3}
symbols:
  P: vendor.production_rate
  A: vendor.setup_cost
  A₀: vendor.shipment_cost
  h₀: vendor.holding_cost
  D: buyer.1.demand
  A₁: buyer.1.order_cost
  h₁: buyer.1.holding_cost
  k: policy.early
  n: policy.late
  q^v: policy.early_size
  q^b: policy.late_size
  λ: P/D
  α: q^b/q^v
  q₀: q^v/λ
  g_k: 1 + k*(λ - 1)
  \bar{A}: A + k*A₀ + n*A₁
  \tilde{A}_0: A + k*A₀
  r: 2n[k(\lambda-1)+1]h_0
  s: kh_0 + k[k(\lambda-1)+1]h_1
  c_0: k
  b_0: \begin{cases} 2n[k(\lambda-1)+1] & \text{for } k > 0 \\ 0 & \text{for } k = 0 \end{cases}
  a_0: (λ - 1)*n^2 - λ*n
  c_1: k[k(\lambda-1)+1]
  b_1: 0
  a_1: \lambda n
  \mu^*: \frac{ng_k}{k\lambda + ng_k}
  \tilde{\mu}: \frac{k}{1 + g_k \mu^*}
ranges: {k: [1, 8], n: [1, 8], D: [100, 3000], h₀: [1, 10], h₁: [1, 10]}
cases:
  - name: joint
    claims:
      - quantity: buyer.1.peak_stock
        formula: I_{max}^b = \max \left\{ q_0 + kq^v - \frac{kq^v}{P} D, q^b \right\}.
        source: Eq. 5
      - {quantity: vendor.stock_time, formula: '\frac{1}{2P} [c_0(q^v)^2 + b_0 q^v q^b + a_0 (q^b)^2]', source: Eq. 10}
      - {quantity: buyer.1.stock_time, formula: '\frac{1}{2P} [c_1(q^v)^2 + b_1 q^v q^b + a_1 (q^b)^2]', source: Eq. 11}
      - quantity: total.cost
        formula: \sqrt{\frac{2\bar{A}D}{\lambda}} \sqrt{\frac{(\lambda n(h_1 - h_0) + (\lambda-1)h_0)\alpha^2 + r\alpha + s}{(k+n\alpha)^2}}
        source: Eq. 16
        erratum: The last term of p lacks a factor n². The one symbol may come from the transcription.
      - quantity: total.cost
        formula: \sqrt{\frac{2\bar{A}D}{\lambda}} \sqrt{\frac{(\lambda n(h_1 - h_0) + (\lambda-1)n^2h_0)\alpha^2 + r\alpha + s}{(k+n\alpha)^2}}
        source: Eq. 16, corrected
  - name: game
    set: {policy.solve: nash-batch}
    claims:
      - {quantity: policy.batch, formula: 'Q^* = \sqrt{\tilde{\mu} \frac{2\lambda \tilde{A}_0 D}{h_0}}', source: Theorem 3}
