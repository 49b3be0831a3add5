title: All 23 rows of Table 1
paper: Yu, Liang and Huang (2006)
model: pricing
vendor: {production_rate: 200, setup_cost: 150, holding_cost: 3, unit_cost: 150}
buyers:
  - &retailer {market_size: 2e6, elasticity: 1.4, order_cost: 50, holding_cost: 6,
               backorder_cost: 300, transport_cost: 5, inventory_charge: 7}
  - {<<: *retailer, market_size: 2.5e6, elasticity: 1.3}
  - {<<: *retailer, market_size: 1.5e6, elasticity: 1.5}
policy: {solve: stackelberg}
tables:
  - name: table-1
    source: Table 1
    claims:
      - policy.backlog_fractions.1
      - policy.backlog_fractions.2
      - policy.backlog_fractions.3
      - policy.wholesale_price
      - quantity: vendor.spare_capacity
        source: Table 1, column x
        erratum: The paper defines x as 1 where capacity is spare, and the column is the other way round.
        gravity: result
      - policy.cycle
      - buyer.1.price
      - buyer.2.price
      - buyer.3.price
      - vendor.profit
      - buyer.1.profit
      - buyer.2.profit
      - buyer.3.profit
    rows:
      - [{},
         0.0196, 0.0196, 0.0196, 597.11, 0, 0.75, 2114, 2618, 1812, 68255, 66808, 181391, 23490]
      - [{buyer.1.elasticity: 1.3},
         0.0196, 0.0196, 0.0196, 642.47, 0, 0.73, 2814, 2814, 1948, 80769, 141995, 177493, 22655]
      - [{buyer.1.elasticity: 1.5},
         0.0196, 0.0196, 0.0196, 581.66, 0, 0.79, 1766, 2551, 1766, 60090, 31728, 182806, 23796]
      - [{buyer.1.market_size: 1e6},
         0.0196, 0.0196, 0.0196, 608.21, 0, 0.82, 2153, 2666, 1846, 58386, 33162, 180403, 23277]
      - [{buyer.1.market_size: 3e6},
         0.0196, 0.0196, 0.0196, 542.63, 1, 0.46, 1924, 2382, 1649, 78271, 104073, 186608, 24627]
      - [{buyer.1.transport_cost: 1},
         0.0196, 0.0196, 0.0196, 592.47, 0, 0.75, 2098, 2598, 1798, 68433, 67014, 181811, 23581]
      - [{buyer.1.transport_cost: 9},
         0.0196, 0.0196, 0.0196, 601.75, 0, 0.76, 2131, 2638, 1826, 68079, 66604, 180975, 23400]
      - [{buyer.1.inventory_charge: 2},
         0.0196, 0.0196, 0.0196, 598.43, 0, 0.75, 2102, 2624, 1816, 68263, 66972, 181272, 23464]
      - [{buyer.1.inventory_charge: 12},
         0.0196, 0.0196, 0.0196, 595.83, 0, 0.75, 2127, 2612, 1808, 68248, 66644, 181506, 23515]
      - [{vendor.production_rate: 150},
         0.0196, 0.0196, 0.0196, 608.25, 1, 0.53, 2153, 2666, 1846, 68467, 66322, 180400, 23276]
      - [{vendor.production_rate: 250},
         0.0196, 0.0196, 0.0196, 596.69, 0, 0.76, 2113, 2616, 1811, 68267, 66827, 181429, 23498]
      - [{buyer.1.holding_cost: 2},
         0.0066, 0.0196, 0.0196, 596.32, 0, 0.82, 2112, 2614, 1810, 68323, 66843, 181462, 23505]
      - [{buyer.1.holding_cost: 10},
         0.0323, 0.0196, 0.0196, 597.83, 0, 0.70, 2117, 2621, 1814, 68195, 66776, 181326, 23476]
      - [{buyer.1.backorder_cost: 10},
         0.3750, 0.0196, 0.0196, 596.69, 0, 0.79, 2113, 2616, 1811, 68292, 66827, 181429, 23498]
      - [{buyer.1.backorder_cost: 1000},
         0.0060, 0.0196, 0.0196, 597.12, 0, 0.75, 2114, 2618, 1812, 68254, 66807, 181389, 23490]
      - [{buyer.1.order_cost: 20},
         0.0196, 0.0196, 0.0196, 596.52, 0, 0.71, 2112, 2615, 1811, 68296, 66834, 181444, 23502]
      - [{buyer.1.order_cost: 80},
         0.0196, 0.0196, 0.0196, 597.67, 0, 0.79, 2116, 2620, 1814, 68216, 66783, 181340, 23479]
      - [{vendor.holding_cost: 1},
         0.0196, 0.0196, 0.0196, 595.67, 0, 0.79, 2109, 2612, 1808, 68296, 66872, 181521, 23518]
      - [{vendor.holding_cost: 5},
         0.0196, 0.0196, 0.0196, 598.44, 0, 0.72, 2119, 2624, 1816, 68217, 66749, 181271, 23464]
      - [{vendor.setup_cost: 100},
         0.0196, 0.0196, 0.0196, 596.10, 0, 0.69, 2111, 2613, 1809, 68325, 66853, 181482, 23510]
      - [{vendor.setup_cost: 200},
         0.0196, 0.0196, 0.0196,
         {value: 793.31, <<: &other-row {source: "Table 1, Sp = 200", gravity: result,
          erratum: "The row holds the results for a unit cost of 200 with a setup cost of 200."}}, 0,
         {value: 1.01, <<: *other-row},
         {value: 2801, <<: *other-row},
         {value: 3468, <<: *other-row},
         {value: 2401, <<: *other-row},
         {value: 61860, <<: *other-row},
         {value: 59700, <<: *other-row},
         {value: 166714, <<: *other-row},
         {value: 20409, <<: *other-row}]
      - [{vendor.unit_cost: 100},
         0.0196, 0.0196, 0.0196, 490.52, 1, 0.46, 1741, 2156, 1493, 77847, 72202, 192268, 25884]
      - [{vendor.unit_cost: 200},
         0.0196, 0.0196, 0.0196, 792.25, 0, 0.93, 2797, 3463, 2398, 61912, 59731, 166781, 20422]
cases:
  - name: misplaced-row
    source: Table 1, Sp = 200
    set: {vendor.setup_cost: 200, vendor.unit_cost: 200}
    claims:
      - {quantity: policy.wholesale_price, value: 793.31}
      - {quantity: vendor.profit, value: 61860}
