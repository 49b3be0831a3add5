title: The buyer's cost and service, as printed and corrected
paper: Kim and Jeong (2011)
model: order-up-to
buyers:
  - {demand: 4000, demand_sd: 882, lead_time: 0.05, order_cost: 100, holding_cost: 0.2, shortage_cost: 8}
policy: {review: 0.391, safety_factor: 1.96}
symbols:
  A: buyer.1.order_cost
  h: buyer.1.holding_cost
  b: buyer.1.shortage_cost
  μ: buyer.1.demand
  σ: buyer.1.demand_sd
  L: buyer.1.lead_time
  R: policy.review
  k: policy.safety_factor
  S: policy.level
  short: σ*sqrt(R + L)*loss(k) - σ*sqrt(L)*loss((S - μ*L)/(σ*sqrt(L)))
ranges: {R: [0.1, 1], L: [0.05, 2], σ: [500, 2000]}
claims:
  - quantity: buyer.1.cost
    formula: A/R + h*(μ*R/2 + k*σ*sqrt(R + L)) + b*σ*sqrt(R + L)*loss(k)/R
    source: Eq. 23
    approximate: true
  - quantity: buyer.1.fill_rate
    formula: cdf(k)
    source: Section 4.2
    erratum: A safety factor of 1.96 is said to serve 97.5% of customers. That is the share of cycles; the fill rate is another number.
  - {quantity: buyer.1.cycle_service, formula: cdf(k), source: "Section 4.2, corrected"}
  - {quantity: buyer.1.fill_rate, formula: 1 - short/(μ*R), source: "Section 4.2, corrected"}
