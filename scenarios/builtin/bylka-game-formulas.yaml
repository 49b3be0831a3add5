title: The game's formulas, as printed and corrected
paper: Bylka (2010)
model: geometric
vendor: {production_rate: 3200, setup_cost: 400, shipment_cost: 25, holding_cost: 4}
buyers:
  - {demand: 500, order_cost: 75, holding_cost: 5}
  - {demand: 1000, order_cost: 25, holding_cost: 5}
policy: {solve: stackelberg, early: 2, late: [2, 3]}
symbols:
  P: vendor.production_rate
  A: vendor.setup_cost
  A₀: vendor.shipment_cost
  h₀: vendor.holding_cost
  k₀: policy.early
  Q: policy.batch
  x₀: vendor.stock_time
  Di: buyer.i.demand
  Ai: buyer.i.order_cost
  hi: buyer.i.holding_cost
  Mi: policy.late_totals.i
  ki: policy.late.i
  D: sum(Di)
  M: sum(Mi)
  λ: P/D
  a: λ*(λ^k₀ - 1)/(λ - 1)
  a′: λ*(λ^(k₀ - 1) - 1)/(λ - 1)
  q_{i,0}: Di/D*(Q - M)/a
  Δ: Di/D*M - Mi
  m: sqrt(hi*Di/(2*Ai*D^2))
  # The whole numbers on either side of m·Q.
  below: max(1, floor(m*Q))
  above: floor(m*Q) + 1
  # ξ is the same for any batch. The cycle T stands for the batch, which Theorem 2 may not read.
  T: policy.cycle
  ξ: x₀/(T*D)^2
  # Theorem 3 as printed: p·Mi − q·M = r·Q.
  p: D*a*(ki + 1)/ki - a′*Di
  q: Di/D*a′*(D - Di/(λ + 1))
  r: Di/D*(λ^k₀*D - a′*(λ - 1)/(λ + 1)*Di)
  q′: Di/D*a′*(D - 2*Di/(λ + 1))
  # Eq. 27, rearranged: each buyer's best Mi is u·(Q − M) + v·M.
  β: λ^2*(λ^(2*k₀) - 1)/(λ^2 - 1)
  w: λ^k₀*Di/(D*a) - Di/D + 1
  u: Di/(D*a)*(β*Di/(D*a) - λ^k₀*(Di/D - 1))/(w + 1/ki)
  v: Di/D*w/(w + 1/ki)
  # The Corollary's coefficients. q₁ and q₂ are corrected, so that its signs are judged alone.
  D₁: buyer.1.demand
  D₂: buyer.2.demand
  k₁: policy.late.1
  k₂: policy.late.2
  M₁: policy.late_totals.1
  M₂: policy.late_totals.2
  p₁: D*a*(k₁ + 1)/k₁ - a′*D₁
  p₂: D*a*(k₂ + 1)/k₂ - a′*D₂
  q₁: D₁/D*a′*(D - 2*D₁/(λ + 1))
  q₂: D₂/D*a′*(D - 2*D₂/(λ + 1))
  r₁: D₁/D*(λ^k₀*D - a′*(λ - 1)/(λ + 1)*D₁)
  r₂: D₂/D*(λ^k₀*D - a′*(λ - 1)/(λ + 1)*D₂)
cases:
  - name: buyers-control
    set: {policy: {solve: stackelberg, early: 0}}
    # Eq. 20 takes the counts to be large. Both forms are held to 15% where they are.
    ranges: {A: [4000, 40000], h₀: [1, 4], P: [3000, 6000]}
    claims:
      - {quantity: policy.batch, value: 765.092}
      - {quantity: policy.late.1, value: 2}
      - {quantity: policy.late.2, value: 5}
      - {quantity: vendor.cost, value: 1568.439}
      - {quantity: audit.vendor.gain, value: 0, source: Theorem 1}
      - quantity: policy.batch
        formula: Q^* \approx \sqrt{\frac{PDA}{h_0(P-D)}}.
        source: Eq. 20
        tolerance: 0.15
        erratum: A factor 2 is missing under the root, after a stray 2 in the derivative above it, so even as an approximation it is far off.
        gravity: result
      - quantity: policy.batch
        formula: Q^* \approx \sqrt{\frac{2PDA}{h_0(P-D)}}.
        source: Eq. 20, corrected
        approximate: true
        tolerance: 0.15
  - name: given-counts
    # Condition (8) binds nowhere in these ranges, as Theorem 3 assumes.
    ranges: {k₀: [1, 4], ki: [2, 3], P: [3200, 8000], A: [100, 1000]}
    claims:
      - {quantity: audit.vendor.gain, value: 0, source: Theorem 2}
      - quantity: policy.batch
        formula: \sqrt{\frac{A + k_0 A_0}{2h_0\xi}}
        source: Theorem 2
        erratum: There is no 2 under the root. The one symbol may come from the transcription.
        gravity: slip
      - {quantity: policy.batch, formula: '\sqrt{\frac{A + k_0 A_0}{h_0\xi}}', source: "Theorem 2, corrected"}
      - quantity: policy.late_totals.i
        formula: Q*(r + q*sum(r/p)/(1 - sum(q/p)))/p
        source: Theorem 3
        erratum: In qᵢ, 1/(λ + 1) should be 2/(λ + 1), as Eq. 27 gives. The one digit may come from the transcription.
        gravity: slip
      - quantity: policy.late_totals.i
        formula: Q*(r + q′*sum(r/p)/(1 - sum(q′/p)))/p
        source: Theorem 3, corrected
      # The transcription drops the divisor λ² − 1 from its fraction in Eq. 13. Eq. 21 has it.
      - quantity: buyer.i.stock_time
        formula: \frac{1}{2D_{i}} \left[\frac{\lambda^{2} (\lambda^{2(k_{0}-1)} - 1)}{\lambda^2 - 1} q_{i,0}^{2} + (\lambda^{k_{0}} q_{i,0} + \Delta_{i})^{2} + \frac{M_{i}^{2}}{k_{i}} \right]
        source: Eq. 13
  - name: best-counts
    set: {policy: {solve: stackelberg, early: 0}}
    ranges: {buyer.1.holding_cost: {whole: [1, 6]}, buyer.2.holding_cost: {whole: [1, 6]}}
    claims:
      - quantity: buyer.i.cost
        formula: D/Q*min(below*Ai + hi*Q^2*Di/(2*below*D^2), above*Ai + hi*Q^2*Di/(2*above*D^2))
        source: Eq. 19
  - name: two-buyers
    # The Corollary is for two buyers, so its formulas fail when a third is probed.
    ranges: {k₀: [1, 4], ki: [2, 3]}
    claims:
      # Both lines of Eq. 21 leave a bracket open, and the second has the exponent 2k₀ − 1. It is read with the β of Eq. 27.
      - quantity: buyer.i.cost
        formula: D/Q*ki*Ai + D*hi/(2*Q*Di)*(β*q_{i,0}^2 + 2*λ^k₀*q_{i,0}*Δ + Δ^2 + Mi^2/ki)
        source: Eq. 21
      - quantity: policy.late_totals.i
        formula: Q*(u + (v - u)*sum(u)/(1 + sum(u - v)))
        source: Eq. 27
      - quantity: policy.late_totals.1
        formula: (r₁*Q - q₁*M₂)/(p₁ - q₁)
        source: Corollary
        erratum: &signs The system adds q₁M₂ and q₂M₁, where Eq. 26 and the Corollary's own solution subtract them.
        gravity: slip
      - {quantity: policy.late_totals.2, formula: (r₂*Q - q₂*M₁)/(p₂ - q₂), source: Corollary, erratum: *signs, gravity: slip}
      - {quantity: policy.late_totals.1, formula: (r₁*Q + q₁*M₂)/(p₁ - q₁), source: "Corollary, corrected"}
      - {quantity: policy.late_totals.2, formula: (r₂*Q + q₂*M₁)/(p₂ - q₂), source: "Corollary, corrected"}
      - quantity: policy.late_totals.1
        formula: \frac{(p_2 - q_2)r_1 + q_1r_2}{(p_1 - q_1)(p_2 - q_2) - q_1q_2} Q
        source: Corollary, solution
      - quantity: policy.late_totals.2
        formula: \frac{(p_1 - q_1)r_2 + q_2r_1}{(p_1 - q_1)(p_2 - q_2) - q_1q_2} Q
        source: Corollary, solution
