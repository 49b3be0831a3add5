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
  Mi: policy.late_totals.i
  ki: policy.late.i
  D: sum(Di)
  M: sum(Mi)
  λ: P/D
  a: λ*(λ^k₀ - 1)/(λ - 1)
  a′: λ*(λ^(k₀ - 1) - 1)/(λ - 1)
  q_{i,0}: Di/D*(Q - M)/a
  Δ: Di/D*M - Mi
  # ξ is the same for any batch. The cycle T stands for the batch, which Theorem 2 may not read.
  T: policy.cycle
  ξ: x₀/(T*D)^2
  # Theorem 3 as printed: p·Mi − q·M = r·Q.
  p: D*a*(ki + 1)/ki - a′*Di
  q: Di/D*a′*(D - Di/(λ + 1))
  r: Di/D*(λ^k₀*D - a′*(λ - 1)/(λ + 1)*Di)
  # From the buyers' costs: each one's best Mi is u·(Q − M) + v·M.
  w: 1 - Di/D*a′/a
  u: Di/D*(Di/D*λ^2*(λ^(2*k₀ - 2) - 1)/((λ^2 - 1)*a^2) + w*λ^k₀/a)/(w + 1/ki)
  v: Di/D*w/(w + 1/ki)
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
      - quantity: policy.batch
        formula: Q^* \approx \sqrt{\frac{PDA}{h_0(P-D)}}.
        source: Eq. 20
        tolerance: 0.15
        erratum: A factor 2 is missing under the root, so even as an approximation it is far off.
      - quantity: policy.batch
        formula: Q^* \approx \sqrt{\frac{2PDA}{h_0(P-D)}}.
        source: Eq. 20, corrected
        approximate: true
        tolerance: 0.15
  - name: given-counts
    # Condition (8) binds nowhere in these ranges, as Theorem 3 assumes.
    ranges: {k₀: [1, 4], ki: [2, 3], P: [3200, 8000], A: [100, 1000]}
    claims:
      - quantity: policy.batch
        formula: \sqrt{\frac{A + k_0 A_0}{2h_0\xi}}
        source: Theorem 2
        erratum: There is no 2 under the root. The one symbol may come from the transcription.
      - {quantity: policy.batch, formula: '\sqrt{\frac{A + k_0 A_0}{h_0\xi}}', source: "Theorem 2, corrected"}
      - quantity: policy.late_totals.i
        formula: Q*(r + q*sum(r/p)/(1 - sum(q/p)))/p
        source: Theorem 3
        erratum: The linear system does not follow from the buyers' costs.
      - quantity: policy.late_totals.i
        formula: Q*(u + (v - u)*sum(u)/(1 + sum(u - v)))
        source: Theorem 3, corrected
      - quantity: buyer.i.stock_time
        formula: \frac{1}{2D_{i}} \left[\lambda^{2} (\lambda^{2(k_{0}-1)} - 1) q_{i,0}^{2} + (\lambda^{k_{0}} q_{i,0} + \Delta_{i})^{2} + \frac{M_{i}^{2}}{k_{i}} \right]
        source: Eq. 13
        erratum: The first term lacks its divisor, λ² − 1. That may come from the transcription.
      - quantity: buyer.i.stock_time
        formula: \frac{1}{2D_{i}} \left[\frac{\lambda^{2} (\lambda^{2(k_{0}-1)} - 1)}{\lambda^2 - 1} q_{i,0}^{2} + (\lambda^{k_{0}} q_{i,0} + \Delta_{i})^{2} + \frac{M_{i}^{2}}{k_{i}} \right]
        source: Eq. 13, corrected
