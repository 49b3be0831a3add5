title: Rationing in proportion, our reading of Yu's Fig. 2
paper: Classic models # these values are ours, and must not count as the paper's
model: pricing
vendor: {production_rate: 200, setup_cost: 150, holding_cost: 3, unit_cost: 150}
buyers:
  - &retailer {market_size: 2e6, elasticity: 1.4, order_cost: 50, holding_cost: 6,
               backorder_cost: 300, transport_cost: 5, inventory_charge: 7}
  - {<<: *retailer, market_size: 2.5e6, elasticity: 1.3}
  - {<<: *retailer, market_size: 1.5e6, elasticity: 1.5}
policy: {solve: stackelberg, wholesale_price: 200, ration: true}
tables:
  - name: price
    source: stocktake's own values
    inputs: [policy.wholesale_price]
    claims: [vendor.profit]
    rows:
      - [200, 9745.861]
      - [397.11, 49165.703]
