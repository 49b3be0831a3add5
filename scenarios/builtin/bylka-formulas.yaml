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
  qv: policy.early_size
  qb: policy.late_size
  λ: P/D
  α: qb/qv
  g: 1 + k*(λ - 1)
  fixed: A + k*A₀ + n*A₁
  r: 2*n*g*h₀
  s: k*h₀ + k*g*h₁
  μ: n*g/(k*λ + n*g)
ranges: {k: [1, 8], n: [1, 8], D: [100, 3000], h₀: [1, 10], h₁: [1, 10]}
cases:
  - name: joint
    claims:
      - {quantity: buyer.1.peak_stock, formula: "max(qv/λ + k*qv - k*qv*D/P, qb)", source: Eq. 5}
      - {quantity: vendor.stock_time, formula: (k*qv^2 + 2*n*g*qv*qb + ((λ - 1)*n^2 - λ*n)*qb^2)/(2*P), source: Eq. 10}
      - {quantity: buyer.1.stock_time, formula: (k*g*qv^2 + λ*n*qb^2)/(2*P), source: Eq. 11}
      - quantity: total.cost
        formula: sqrt(2*fixed*D/λ*((λ*n*(h₁ - h₀) + (λ - 1)*h₀)*α^2 + r*α + s))/(k + n*α)
        source: Eq. 16
        erratum: The last term of p lacks a factor n². The one symbol may come from the transcription.
      - quantity: total.cost
        formula: sqrt(2*fixed*D/λ*((λ*n*(h₁ - h₀) + (λ - 1)*n^2*h₀)*α^2 + r*α + s))/(k + n*α)
        source: Eq. 16, corrected
  - name: game
    set: {policy.solve: nash-batch}
    claims:
      - {quantity: policy.batch, formula: sqrt(k/(1 + g*μ)*2*λ*(A + k*A₀)*D/h₀), source: Theorem 3}
