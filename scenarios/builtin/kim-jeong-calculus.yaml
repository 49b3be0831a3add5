title: The derivatives of both costs, their convexity, and the conditions for an optimum
paper: Kim and Jeong (2011)
model: order-up-to
# The first rows of Tables 1 and 3.
vendor: {production_rate: 8000, setup_cost: 100, holding_cost: 0.2, shortage_cost: 8}
buyers:
  - {demand: 4000, demand_sd: 882, lead_time: 0.05, order_cost: 100, holding_cost: 0.2, shortage_cost: 8}
policy: {solve: buyer}
symbols:
  A: buyer.1.order_cost
  h_b: buyer.1.holding_cost
  b_b: buyer.1.shortage_cost
  D: buyer.1.demand
  σ: buyer.1.demand_sd
  L: buyer.1.lead_time
  B: vendor.setup_cost
  h_s: vendor.holding_cost
  b_s: vendor.shortage_cost
  ρ: vendor.production_rate
  R: policy.review
  k_b: policy.safety_factor
  k_s: policy.vendor_safety_factor
  G_b: loss(k_b)
  G_s: loss(k_s)
  # The one negative term of Eq. A.2: the bound where Eq. A.3 promises nothing.
  concave_part: -σ*k_s*h_s/(4*R^1.5)
cases:
  - name: derivatives
    set: {policy: {review: 5, safety_factor: 2.335, vendor_safety_factor: 2.262}}
    ranges: {R: {whole: [1, 12]}, k_s: {whole: [1, 2]}}
    claims:
      - {quantity: approximation.vendor.stock, formula: (D^2*R^2/(2*ρ) + k_s*σ*R^1.5)/R, source: Eq. 1}
      - {quantity: approximation.vendor.cost.shortage, formula: b_s*σ*G_s/sqrt(R), source: Eqs. 5 and 6}
      - quantity: approximation.vendor.cost
        formula: B/R + D^2*R*h_s/(2*ρ) + k_s*σ*sqrt(R)*h_s + b_s*σ*G_s/sqrt(R)
        source: Eq. 7
      - quantity: slope.vendor.review
        formula: -B/R^2 + D^2*h_s/(2*ρ) + k_s*σ*h_s/(2*sqrt(R)) - σ*b_s*G_s/(2*R*sqrt(R))
        source: Eq. A.1
      - quantity: curvature.vendor.review
        formula: 2*B/R^3 - σ*(k_s*h_s*R - 6*b_s*G_s)/(4*R^2*sqrt(R))
        <<: &six
          source: Eqs. A.2 and A.3
          gravity: result
          erratum: The vendor's second derivative in R has 6 for 3, so the condition for convexity admits points where the cost is concave. No table depends on it.
      - quantity: curvature.vendor.review
        at_least: if(2*B/R^3 >= σ*(k_s*h_s*R - 6*b_s*G_s)/(4*R^2*sqrt(R)), 0, concave_part)
        <<: *six
      - quantity: curvature.vendor.review
        formula: 2*B/R^3 - σ*(k_s*h_s*R - 3*b_s*G_s)/(4*R^2*sqrt(R))
        source: Eq. A.2, corrected
      - quantity: curvature.vendor.review
        at_least: if(2*B/R^3 >= σ*(k_s*h_s*R - 3*b_s*G_s)/(4*R^2*sqrt(R)), 0, concave_part)
        source: Eq. A.3, corrected
      - quantity: slope.vendor.safety_factor
        formula: σ*h_s*sqrt(R) - σ*b_s*(1 - Φ(k_s))/sqrt(R)
        source: Eqs. 9 and A.4
      - {quantity: curvature.vendor.safety_factor, formula: σ*b_s*φ(k_s)/sqrt(R), source: Eq. A.5}
      - {quantity: curvature.vendor.safety_factor, at_least: "0", source: Appendix 1}
      - {quantity: buyer.1.cost.order, formula: A/R, source: Eq. 12}
      - {quantity: approximation.buyer.1.stock, formula: D*R/2 + k_b*σ*sqrt(R + L), source: Eqs. 13 and 14}
      - {quantity: approximation.buyer.1.cost.holding, formula: h_b*(D*R/2 + k_b*σ*sqrt(R + L)), source: Eq. 15}
      - {quantity: approximation.buyer.1.cost.shortage, formula: b_b/R*σ*sqrt(R + L)*G_b, source: Eq. 22}
      # The h of Eq. 28 is read as h_b.
      - quantity: slope.buyer.1.review
        formula: -A/R^2 + D*h_b/2 + k_b*σ*h_b/(2*sqrt(R + L)) - b_b*σ*G_b/2*(R + 2*L)/(R^2*sqrt(R + L))
        source: Eq. 28
      - quantity: slope.buyer.1.safety_factor
        formula: h_b*σ*sqrt(R + L) - b_b/R*σ*sqrt(R + L)*(1 - Φ(k_b))
        source: Eq. 24
      - quantity: curvature.buyer.1.safety_factor
        formula: B/R*σ*sqrt(R + L)*φ(k_b)
        source: Eq. A.6
        gravity: slip
        erratum: Eqs. A.6 and A.7 have B, the vendor's setup cost, for the buyer's shortage cost. The cost is convex in the safety factor all the same.
      - {quantity: curvature.buyer.1.safety_factor, formula: b_b/R*σ*sqrt(R + L)*φ(k_b), source: "Eq. A.6, corrected"}
      - {quantity: curvature.buyer.1.safety_factor, at_least: "0", source: Appendix 2}
      - quantity: curvature.buyer.1.review
        formula: 2*A/R^3 - σ*k_b*h_b/(4*(R + L)*sqrt(R + L)) + σ*b_b*G_b*(3*R^2 + 12*R*L + 8*L^2)/(2*R^3*(R + L))
        source: Eq. A.7
        gravity: result
        erratum: With B read as the shortage cost, the buyer's second derivative in R is still wrong. Its last divisor should be 4R³(R + L)^1.5, not 2R³(R + L). No table depends on it.
      - quantity: curvature.buyer.1.review
        formula: 2*A/R^3 - σ*k_b*h_b/(4*(R + L)*sqrt(R + L)) + σ*b_b*G_b*(3*R^2 + 12*R*L + 8*L^2)/(4*R^3*(R + L)^1.5)
        source: Eq. A.7, corrected
      # The paper gives no example. This negative value is that of Eq. A.7, corrected.
      - {quantity: curvature.buyer.1.review, value: -7.153, source: "Section 3.2, not convex in R"}
      - {quantity: policy.vendor_level, formula: D*R + k_s*σ*sqrt(R), source: Eq. 3}
      - {quantity: policy.level, formula: D*(R + L) + k_b*σ*sqrt(R + L), source: Eq. 18}
  # The solver uses these conditions, so the numerical derivatives are held to 0 as well.
  - name: vendor-optimum
    set: {policy.solve: vendor}
    claims:
      - {quantity: slope.vendor.review, value: 0.000000, source: Eq. 8}
      - {quantity: slope.vendor.safety_factor, value: 0.000000, source: Eq. 10}
      - {quantity: vendor.setup_cost, formula: R^2*(D^2*h_s/(2*ρ) + σ*(k_s*h_s*R - b_s*G_s)/(2*R*sqrt(R))), holds: at-best, source: Eq. 8}
      - {quantity: policy.vendor_safety_factor, formula: "quantile(max(1 - h_s*R/b_s, 0.5))", source: Eq. 10}  # the solver keeps k_s ≥ 0
      - quantity: policy.vendor_safety_factor
        formula: root(B/(b_s/h_s*Φ(-k))^2 - D^2*h_s/(2*ρ) - σ*(k*b_s*Φ(-k) - b_s*loss(k))/(2*(b_s/h_s*Φ(-k))^1.5), k, 0, 6)
        source: Eq. 11
  - name: buyer-optimum
    claims:
      - {quantity: slope.buyer.1.safety_factor, value: 0.000000, source: Eq. 25}
      - {quantity: slope.buyer.1.review, value: 0.000000, source: Eq. 29}
      - {quantity: policy.review, formula: b_b/h_b*(1 - Φ(k_b)), source: Eqs. 26 and 27}
      - quantity: buyer.1.order_cost
        formula: R^2*(D*h_b/2 + k_b*σ*h_b/(2*sqrt(R + L)) - b_b*σ*G_b/2*(R + 2*L)/(R^2*sqrt(R + L)))
        holds: at-best
        source: Eq. 30
      - quantity: policy.safety_factor
        formula: >-
          root(k*σ*h_b/(2*sqrt(b_b/h_b*Φ(-k) + L))
          - b_b*σ*loss(k)/2*(b_b/h_b*Φ(-k) + 2*L)/((b_b/h_b*Φ(-k))^2*sqrt(b_b/h_b*Φ(-k) + L))
          - A/(b_b/h_b*Φ(-k))^2 + D*h_b/2, k, 0, 6)
        source: Eq. 31
