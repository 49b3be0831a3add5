title: Stages in series, at their best echelon levels
paper: Classic models
model: network
# Holding rates are local. Stock in transit is charged at its sender's.
stages:
  - {supplier: 2, lead_time: 0.25, holding_cost: 1, transit_cost: 0.75, demand: 16, demand_model: poisson, backorder_cost: 9}
  - {supplier: 3, lead_time: 0.25, holding_cost: 0.75, transit_cost: 0.5}
  - {supplier: 4, lead_time: 0.25, holding_cost: 0.5, transit_cost: 0.25}
  - {lead_time: 0.25, holding_cost: 0.25}
policy: {solve: best, position: echelon}
tables:
  - name: four
    source: Shang and Song (2003), Table 1
    claims: [stage.1.level, stage.2.level, stage.3.level, stage.4.level, total.cost]
    rows:
      - [{}, 8, 13, 18, 22, 12.687898]
      - - {stage.1.holding_cost: 5.5, stage.1.transit_cost: 5.25, stage.1.backorder_cost: 99, stage.2.holding_cost: 5.25, stage.2.transit_cost: 2.75, stage.3.holding_cost: 2.75}
        - 11
        - 14
        - 18
        - 26
        - 74.563640
cases:
  - name: three
    set:
      stages:
        - {supplier: 2, lead_time: 1, holding_cost: 7, transit_cost: 4, demand: 5, demand_model: poisson, backorder_cost: 37.12}
        - {supplier: 3, lead_time: 1, holding_cost: 4, transit_cost: 2}
        - {lead_time: 2, holding_cost: 2}
    claims:
      - {quantity: stage.1.level, value: 9}
      - {quantity: stage.2.level, value: 15}
      - {quantity: stage.3.level, value: 26}
      - {quantity: total.cost, value: 72.046741}
