title: A depot and its shops under base stock, against METRIC
paper: Classic models
model: network
stages:
  - {name: depot, lead_time: 1, holding_cost: 0.5, level: 5}
  - {supplier: depot, lead_time: 1, demand: 1, demand_model: poisson, holding_cost: 1, backorder_cost: 10, level: 3}
  - {supplier: depot, lead_time: 1, demand: 2, demand_model: poisson, holding_cost: 1, backorder_cost: 10, level: 4}
  - {supplier: depot, lead_time: 1, demand: 3, demand_model: poisson, holding_cost: 1, backorder_cost: 10, level: 6}
cases:
  - name: shops
    claims:
      - {quantity: total.cost, value: 10.547672}
      - {quantity: metric.total.cost, value: 9.814696}
  - name: bases
    set:
      stages:
        - {name: depot, lead_time: 0.02531, holding_cost: 1, level: 1}
        - &base {supplier: depot, lead_time: 0.0125, demand: 18.56, demand_model: poisson, holding_cost: 1, level: 1}
        - *base
        - *base
        - *base
        - *base
    claims:
      - {quantity: total.backlog, value: 0.607830}
      - {quantity: graves.total.backlog, value: 0.605843}
      - {quantity: metric.total.backlog, value: 0.574329}
