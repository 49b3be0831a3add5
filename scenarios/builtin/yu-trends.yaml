title: The constraints and trends, as printed and corrected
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
  cm: vendor.unit_cost
  D: buyer.i.demand
  Sp: vendor.setup_cost
  cp: policy.wholesale_price
  K1: buyer.1.market_size
  Sb1: buyer.1.order_cost
  Hb1: buyer.1.holding_cost
  Lb1: buyer.1.backorder_cost
  ζ1: buyer.1.inventory_charge
cases:
  # At a given price, demand is in proportion to the market size.
  - name: cycle
    source: After Eq. 27, corrected
    set: {cp: 700}
    ranges: {Hb1: {whole: [2, 10]}}
    claims:
      - {quantity: policy.cycle, rises_with: K1, <<: &reversed {source: After Eq. 27, gravity: result,
         erratum: "The directions are reversed. By Eq. 27 itself the cycle falls with demand, holding and backorder costs, and rises with setup and order costs."}}
      - {quantity: policy.cycle, rises_with: Lb1, <<: *reversed}
      - {quantity: policy.cycle, rises_with: Hb1, <<: *reversed}
      - {quantity: policy.cycle, falls_with: Sp, <<: *reversed}
      - {quantity: policy.cycle, falls_with: Sb1, <<: *reversed}
      - {quantity: policy.cycle, falls_with: K1}
      - {quantity: policy.cycle, falls_with: Lb1}
      - {quantity: policy.cycle, falls_with: Hb1}
      - {quantity: policy.cycle, rises_with: Sp}
      - {quantity: policy.cycle, rises_with: Sb1}
      - {quantity: policy.backlog_fractions.1, formula: Hb1/(Hb1 + Lb1), source: Eq. 24}
      - {quantity: policy.backlog_fractions.1, falls_with: Lb1, source: "Section 6, point 5"}
  - name: capacity
    ranges: {P: {whole: [175, 200]}}
    claims:
      - {quantity: vendor.cost.unit, at_most: cm*P, source: "Eq. 10, times the unit cost"}
      - {quantity: vendor.spare_capacity, formula: sum(D) < (1 - 1e-11)*P, source: Eq. 11} # by more than rounding
  - name: price
    set: {cp: 600}
    ranges: {cp: {whole: [585, 610]}}
    claims:
      - {quantity: buyer.1.demand, falls_with: cp, source: Eqs. 1 and 30}
      - {quantity: vendor.profit, at_most: {cp: null}, source: "Eq. 29, and Fig. 2 (a)"}
  - name: inventory-charge
    source: Section 6, point 3
    ranges: {ζ1: {whole: [2, 12]}}
    claims:
      - {quantity: buyer.1.price, rises_with: ζ1}
      - {quantity: buyer.1.profit, falls_with: ζ1}
      - {quantity: policy.wholesale_price, falls_with: ζ1}
      - {quantity: vendor.profit, falls_with: ζ1}
  # The paper gives each loss as a whole percentage of 68255, so the tolerance is one point of that.
  - name: loss-at-200
    set: {cp: 200, policy.ration: true}
    claims:
      - {quantity: vendor.profit, value: 10238, approximate: true, tolerance: 0.07, source: "Fig. 2 (a), 85% less"}
  - name: loss-at-397
    set: {cp: 397.11, policy.ration: true}
    claims:
      - {quantity: vendor.profit, value: 49826, approximate: true, tolerance: 0.014, source: "Fig. 2 (b), around 27% less"}
  - name: loss-at-797
    set: {cp: 797.11}
    claims:
      - {quantity: vendor.profit, value: 66890, approximate: true, tolerance: 0.01, source: "Fig. 2 (b), around 2% less"}
