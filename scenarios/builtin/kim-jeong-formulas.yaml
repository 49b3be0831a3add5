title: The buyer's cost and service, as printed and corrected
paper: Kim and Jeong (2011)
model: order-up-to
buyers:
  - {demand: 4000, demand_sd: 882, lead_time: 0.05, order_cost: 100, holding_cost: 0.2, shortage_cost: 8}
policy: {review: 0.391, safety_factor: 1.96}
symbols:
  A: buyer.1.order_cost
  h_b: buyer.1.holding_cost
  b_b: buyer.1.shortage_cost
  D: buyer.1.demand
  σ: buyer.1.demand_sd
  L: buyer.1.lead_time
  R: policy.review
  k_b: policy.safety_factor
  S: policy.level
  G_u: loss(k_b)
  short: σ*sqrt(R + L)*G_u - σ*sqrt(L)*loss((S - D*L)/(σ*sqrt(L)))
ranges: {R: [0.1, 1], L: [0.05, 2], σ: [500, 2000]}
claims:
  - quantity: buyer.1.cost
    formula: TC_b(R,k_b) = \frac{A}{R} + h_b \left(\frac{DR}{2} + k_b \sigma \sqrt{R+L}\right) + \frac{b_b}{R} \sigma \sqrt{R+L} G_u.
    source: Eq. 23
    approximate: true
  - quantity: buyer.1.fill_rate
    formula: \Phi(k_b)
    source: Section 4.2
    gravity: result
    erratum: A safety factor of 1.96 is said to serve 97.5% of customers. That is the share of cycles; the fill rate is another number.
  - {quantity: buyer.1.cycle_service, formula: \Phi(k_b), source: "Section 4.2, corrected"}
  - {quantity: buyer.1.fill_rate, formula: 1 - short/(D*R), source: "Section 4.2, corrected"}
