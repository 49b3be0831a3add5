title: The first buyer of Table 3, at the paper's optimum
paper: Kim and Jeong (2011)
model: order-up-to
buyers:
  - {demand: 4000, demand_sd: 882, lead_time: 0.05, order_cost: 100, holding_cost: 0.2, shortage_cost: 8}
policy: {solve: buyer}
claims:
  - {quantity: policy.safety_factor, value: 2.335, source: Table 4}
  - {quantity: policy.review, value: 0.391, source: Table 4}
  - {quantity: approximation.buyer.1.cost, value: 725.269, source: Table 4}
