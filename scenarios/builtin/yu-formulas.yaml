title: The vendor's cycle and profit, as printed and corrected
paper: Yu, Liang and Huang (2006)
model: pricing
vendor: {production_rate: 200, setup_cost: 150, holding_cost: 3, unit_cost: 150}
buyers:
  - &retailer {market_size: 2e6, elasticity: 1.4, order_cost: 50, holding_cost: 6,
               backorder_cost: 300, transport_cost: 5, inventory_charge: 7}
  - {<<: *retailer, market_size: 2.5e6, elasticity: 1.3}
  - {<<: *retailer, market_size: 1.5e6, elasticity: 1.5}
policy: {solve: stackelberg}
symbols:
  P: vendor.production_rate
  Sp: vendor.setup_cost
  Hp: vendor.holding_cost
  cm: vendor.unit_cost
  x: vendor.spare_capacity
  cp: policy.wholesale_price
  D: buyer.i.demand
  Sb: buyer.i.order_cost
  Hb: buyer.i.holding_cost
  Lb: buyer.i.backorder_cost
  ϕ: buyer.i.transport_cost
  ζ: buyer.i.inventory_charge
ranges: {P: [100, 400], Hp: [1, 10], Sp: [50, 300], cm: [100, 200], Hb: [2, 10]}
# The paper's D_i(p_i^*) is D_i here.
claims:
  - quantity: policy.cycle
    formula: \sqrt{\frac{2(xS_p + \sum_{i=1}^m S_{b_i})}{H_p(\sum_{i=1}^m D_i^2)/P + \sum_{i=1}^m D_i L_{b_i}H_{b_i}/(L_{b_i}+H_{b_i})}}
    source: Eqs. 27 and 31
  - quantity: vendor.profit
    formula: >-
      NP_{m}(c_{p}) = \sum_{i=1}^{m} D_{i}(c_{p} + \zeta_{i} - c_{m} - \phi_{i}) - \sqrt{2H_{p}(\sum_{i=1}^{m} \frac{D_{i}^{2}}{P} +
      \sum_{i=1}^{m} \frac{D_{i}L_{b_{i}}H_{b_{i}}}{L_{b_{i}} + H_{b_{i}}})(xS_{p} + \sum_{i=1}^{m} S_{b_{i}})}
    source: Eqs. 28 and 32
    erratum: Hp multiplies both sums, and belongs to the first only. The bracket may come from the transcription.
    gravity: slip
  - quantity: vendor.profit
    formula: >-
      NP_{m}(c_{p}) = \sum_{i=1}^{m} D_{i}(c_{p} + \zeta_{i} - c_{m} - \phi_{i}) - \sqrt{2(H_{p}\sum_{i=1}^{m} \frac{D_{i}^{2}}{P} +
      \sum_{i=1}^{m} \frac{D_{i}L_{b_{i}}H_{b_{i}}}{L_{b_{i}} + H_{b_{i}}})(xS_{p} + \sum_{i=1}^{m} S_{b_{i}})}
    source: Eqs. 28 and 32, corrected
