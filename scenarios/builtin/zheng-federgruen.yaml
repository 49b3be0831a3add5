title: Optimal (s, S) policies under Poisson demand
paper: Zheng and Federgruen (1991)
model: order-up-to
buyers:
  - {demand: 10, demand_model: poisson, accounting: period-end,
     order_cost: 64, holding_cost: 1, backorder_cost: 9}
policy: {review: 1, reorder_point: 6, level: 40}
tables:
  - name: policy
    source: as given in stockpyl's tests
    inputs: [buyer.1.demand, policy.reorder_point, policy.level]
    claims: [total.cost]
    rows:
      - [10,  6,  40, 35.022]
      - [20, 14,  62, 49.173]
      - [50, 42, 108, 70.975]
      - [75, 67,  86, 79.554]
