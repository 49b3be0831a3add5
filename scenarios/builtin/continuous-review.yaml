title: One stage under (r, Q), periodic lots and lost sales
paper: Classic models
model: network
stages:
  - {demand: 1.5, demand_model: poisson, lead_time: 2, holding_cost: 20, backorder_cost: 150, order_cost: 100}
policy: {solve: best}
cases:
  - name: slow
    claims:
      - {quantity: stage.1.reorder_point, value: 3}
      - {quantity: stage.1.order_quantity, value: 5}
      - {quantity: total.cost, value: 107.92358}
      - {quantity: stage.1.stock, value: 3.105433}
      - {quantity: stage.1.backlog, value: 0.105433}
      - {quantity: stage.1.fill_rate, value: 0.866633}
  - name: fast
    set: {stage.1: {demand: 12, demand_model: poisson, lead_time: 0.5, holding_cost: 4, backorder_cost: 28, order_cost: 4}}
    claims:
      - {quantity: stage.1.reorder_point, value: 6}
      - {quantity: stage.1.order_quantity, value: 7}
      - {quantity: total.cost, value: 28.241313}
  - name: normal
    set:
      stage.1: &normal {demand: 1300, demand_sd: 150, lead_time: 0.08333333333333333, holding_cost: 0.225, backorder_cost: 7.5, order_cost: 8}
      stage.1.reorder_point: 126.8
      stage.1.order_quantity: 328.5
    claims: [{quantity: normal.total.cost, value: 78.07116}]
  - name: returns # Brownian demand runs backwards at times, which the textbook's cost leaves out
    set: {stage.1: *normal, stage.1.reorder_point: 100, stage.1.order_quantity: 250}
    claims:
      - {quantity: normal.total.cost, value: 87.346}
      - {quantity: total.cost, value: 84.627}
  - name: hadley-whitin
    set: {stage.1: *normal, stage.1.backorder_cost: 0, stage.1.shortage_cost: 7.5, stage.1.reorder_point: 213.97, stage.1.order_quantity: 318.59}
    claims:
      - {quantity: hadley_whitin.stage.1.reorder_point, value: 213.970}
      - {quantity: hadley_whitin.stage.1.order_quantity, value: 318.590}
      - {quantity: hadley_whitin.expected_cost, value: 95.4511}
  - name: periodic
    set:
      stage.1: &lots {demand: 6, demand_model: poisson, lead_time: 2, review: 1, reorder_point: 20, order_quantity: 10, holding_cost: 1, backorder_cost: 9, order_cost: 5}
    claims: [{quantity: total.cost, value: 13.955991}]
  - name: period-end
    set: {stage.1: *lots, stage.1.accounting: period-end}
    claims: [{quantity: total.cost, value: 12.248689}]
  - name: lost-sales
    set:
      stage.1: {demand: 1.5, demand_model: poisson, lead_time: {gamma: {mean: 2, sd: 1}}, unmet: lost, level: 5, holding_cost: 1, shortage_cost: 10}
    claims:
      - {quantity: stage.1.fill_rate, value: 0.8899457}
      - {quantity: total.cost, value: 3.980978}
