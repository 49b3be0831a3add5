title: The base example, with three retailers
paper: Yu, Liang and Huang (2006)
model: pricing
vendor: {production_rate: 200, setup_cost: 150, holding_cost: 3, unit_cost: 150}
buyers:
  - &retailer {market_size: 2e6, elasticity: 1.4, order_cost: 50, holding_cost: 6,
               backorder_cost: 300, transport_cost: 5, inventory_charge: 7}
  - {<<: *retailer, market_size: 2.5e6, elasticity: 1.3}
  - {<<: *retailer, market_size: 1.5e6, elasticity: 1.5}
policy: {solve: stackelberg}
claims:
  - {quantity: policy.wholesale_price, value: 597.11, source: Table 1}
  - {quantity: vendor.profit, value: 68255, source: Table 1}
