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
  a_0: \begin{cases} (\lambda-1)n^2 - \lambda n & \text{for } k > 0 \\ (\lambda-1)n^2 + (2-\lambda)n & \text{for } k = 0 \end{cases}
  c_1: k[k(\lambda-1)+1]
  b_1: 0
  a_1: \lambda n
  \mu^*: \frac{ng_k}{k\lambda + ng_k}
  \tilde{\mu}: \frac{k}{1 + g_k \mu^*}
  Q: policy.batch
  M: policy.late_total
  T: Q/D
  t^*: Q/P
  t_k: k*q^v/P
  H_\alpha: '[c_0 + b_0\alpha + a_0\alpha^2] h_0 + [c_1 + b_1\alpha + a_1\alpha^2] h_1'
  H_1: (c_0 + b_0 + a_0)*h₀ + (c_1 + b_1 + a_1)*h₁
  p: a_0 h_0 + a_1 h_1
  φ_low: (p/λ^2 + r/λ + s)/(k + n/λ)^2
  φ_high: (p*g_k^2 + r*g_k + s)/(k + n*g_k)^2
  \hat{\alpha}: \frac{k^2(\lambda-1)(h_1-h_0) + kh_1}{k\lambda(h_1-h_0) - nh_0}
  \alpha^*: >-
    if(h₁/h₀ <= (k*λ + n)/(k*λ), if(φ_low <= φ_high, 1/λ, g_k),
    if(\hat{\alpha} < 1/λ, 1/λ, if(\hat{\alpha} <= g_k, \hat{\alpha}, g_k)))
  ρ: \frac{k\lambda + ng_k}{kn}
  \bar{Q}: sqrt(k*max(0, 2*λ*\tilde{A}_0*D/h₀ - ρ*M^2))
  \hat{Q}: min(max(\bar{Q}, M*(k + n*g_k)/(n*g_k)), M*(k*λ + n)/n)
cases:
  - name: joint
    ranges: {k: [1, 8], n: [1, 8], D: [100, 3000], h₀: [1, 10], h₁: [1, 10]}
    claims:
      - quantity: buyer.1.peak_stock
        formula: I_{max}^b = \max \left\{ q_0 + kq^v - \frac{kq^v}{P} D, q^b \right\}.
        source: Eq. 5
      - {quantity: vendor.stock_time, formula: '\frac{1}{2P} [c_0(q^v)^2 + b_0 q^v q^b + a_0 (q^b)^2]', source: Eq. 10}
      - {quantity: buyer.1.stock_time, formula: '\frac{1}{2P} [c_1(q^v)^2 + b_1 q^v q^b + a_1 (q^b)^2]', source: Eq. 11}
      - quantity: total.cost
        formula: \sqrt{\frac{2\bar{A}D}{\lambda}} \sqrt{\frac{(\lambda n(h_1 - h_0) + (\lambda-1)h_0)\alpha^2 + r\alpha + s}{(k+n\alpha)^2}}
        source: Eq. 16
        gravity: slip
        erratum: The last term of p lacks a factor n². The one symbol may come from the transcription.
      - quantity: total.cost
        formula: \sqrt{\frac{2\bar{A}D}{\lambda}} \sqrt{\frac{(\lambda n(h_1 - h_0) + (\lambda-1)n^2h_0)\alpha^2 + r\alpha + s}{(k+n\alpha)^2}}
        source: Eq. 16, corrected
      - {quantity: policy.early_size, formula: '\sqrt{\frac{2P\bar{A}}{p(\alpha^*)^2 + r\alpha^* + s}}', source: "Theorem 2, early size"}
      - {quantity: policy.late_size, formula: '\alpha^* q^v', source: Lemma 1 and Theorem 2}
  - name: equal
    set: {policy.solve: equal-size}
    ranges: {k: [0, 6], n: [1, 6]}
    claims:
      - {quantity: policy.early_size, formula: '\sqrt{\frac{2P\bar{A}}{H_1}}', source: Corollary 1 and Eq. 15}
      - {quantity: total.cost, formula: '\frac{\sqrt{2P\bar{A}H_1}}{\lambda(k+n)}', source: Corollary 1 and Eq. 15}
      - {quantity: vendor.stock_time, formula: '\frac{1}{2P} [c_0 + b_0 + a_0] (q^b)^2', source: "Eqs. 4 and 10, from k = 0"}
  # Any feasible policy, so that a best response or a least cost is held against its rivals.
  - name: given
    set: {policy: {early: 2, late: 3, early_size: 100, late_size: 120}}
    ranges: {k: [1, 8], n: [1, 8]}
    claims:
      - {quantity: policy.cycle, formula: (k*q^v + n*q^b)/D, source: Eq. 1}
      - {quantity: vendor.production_time, formula: Q/P, source: Eq. 1}
      - {quantity: shipment.1.time, formula: q^v/P, source: Eq. 3}
      - quantity: vendor.stock_time
        formula: \frac{k(q^v)^2}{2P} + \frac{P(t^* - t_k)^2}{2} + (t^* - t_k)P*(T - t^*) - \sum_{j=1}^n \frac{jq^b - q_0}{D} q^b
        source: Eq. 8
      - quantity: buyer.1.stock_time
        formula: \frac{q^v}{P} \sum_{j=1}^{k-1} \frac{2j(q^v - q_0) + q_0}{2} + \frac{1}{2D} [k(q^v - q_0) + q_0]^2 + \frac{n(q^b)^2}{2D}
        source: Eq. 9
      - quantity: buyer.1.stock_time
        formula: \frac{(q^v)^2}{2P} [k(\lambda-1)+1] + \frac{n(q^b)^2}{2D}
        source: The line before Eq. 11
        gravity: slip
        erratum: The integral lacks a factor k, which Eq. 11 has. The one symbol may come from the transcription.
      - quantity: total.cost
        formula: >-
          \frac{D}{Q} (\bar{A} + \frac{h_0}{2P} [c_0(q^v)^2 + b_0 q^v q^b + a_0 (q^b)^2]
          + \frac{h_1}{2P} [c_1(q^v)^2 + b_1 q^v q^b + a_1 (q^b)^2])
        source: Eq. 12
      - {quantity: total.cost, formula: '\frac{1}{2\lambda} (\frac{2P\bar{A}}{(k+n\alpha)q^v} + \frac{H_\alpha}{k+n\alpha} q^v)', source: Eq. 14}
      - {quantity: total.cost, at_least: '\frac{\sqrt{2P\bar{A}H_\alpha}}{\lambda(k+n\alpha)}', source: Theorem 1 and Eq. 15}
      - {quantity: policy.early_size, formula: '\frac{Q-M}{k}', source: Eq. 17}
      - quantity: vendor.cost
        formula: \frac{1}{Q} (\tilde{A}_0 D + \frac{h_0}{2\lambda} [c_0 \frac{(Q-M)^2}{k^2} + b_0 \frac{(Q-M)M}{kn} + a_0 \frac{M^2}{n^2}])
        source: Eq. 18
      - quantity: buyer.1.cost
        formula: \frac{1}{Q} (n A_1 D + \frac{h_1}{2\lambda} [c_1 \frac{(Q-M)^2}{k^2} + a_1 \frac{M^2}{n^2}])
        source: Eq. 18
      - quantity: buyer.1.cost
        at_least: \frac{1}{Q} (n A_1 D + \frac{h_1}{2\lambda} [c_1 \frac{(Q-\mu^* Q)^2}{k^2} + a_1 \frac{(\mu^* Q)^2}{n^2}])
        source: Eq. 19, as a best response
      - quantity: vendor.cost
        at_least: >-
          \frac{1}{\hat{Q}} (\tilde{A}_0 D
          + \frac{h_0}{2\lambda} [c_0 \frac{(\hat{Q}-M)^2}{k^2} + b_0 \frac{(\hat{Q}-M)M}{kn} + a_0 \frac{M^2}{n^2}])
        source: Eqs. 20 and 21, as a best response
  - name: game
    set: {policy.solve: nash-batch}
    ranges: {k: [1, 8], n: [1, 8], D: [100, 3000], h₀: [1, 10]}
    claims:
      - {quantity: policy.batch, formula: 'Q^* = \sqrt{\tilde{\mu} \frac{2\lambda \tilde{A}_0 D}{h_0}}', source: Theorem 3}
      - {quantity: policy.late_total, formula: '\mu^* Q', source: Theorem 3 and Eq. 19}
  - name: example-1-equal
    source: Example 1 and Fig. 2
    set: {P: 21, D: 7, policy: {early: 3, early_size: 84, late: 4, late_size: 84}}
    claims:
      - {quantity: policy.batch, value: 588}
      - {quantity: policy.late_total, value: 336}
      - {quantity: policy.cycle, value: 84}
      - {quantity: vendor.production_time, value: 28}
      - {quantity: buyer.1.peak_stock, value: 196}
  # Each bound of Eq. 6 is tight. At the upper one the first late lot takes all that the vendor has made.
  - name: largest-late-lots
    source: Eq. 6
    set: {P: 21, D: 7, policy: {early: 3, early_size: 84, late: 4, late_size: 588}}
    claims:
      - {quantity: shipment.4.vendor_after, value: 0}
  # At the lower one the last lot leaves just as the cycle ends, at (3*84 + 4*28)/7.
  - name: smallest-late-lots
    source: Eq. 6
    set: {P: 21, D: 7, policy: {early: 3, early_size: 84, late: 4, late_size: 28}}
    claims:
      - {quantity: shipment.7.time, value: 52}
