title: The vendors and buyers of Tables 1 to 6
paper: Kim and Jeong (2011)
model: order-up-to
buyers:
  - {demand: 4000, demand_sd: 882, lead_time: 0.05, order_cost: 100, holding_cost: 0.2, shortage_cost: 8}
policy: {solve: buyer}
tables:
  # The paper gives these vendors no buyer, and none of their results depends on its costs.
  - name: table-2
    source: Tables 1 and 2
    set: {policy.solve: vendor}
    inputs: [vendor.setup_cost, vendor.holding_cost, buyer.1.demand, buyer.1.demand_sd,
             vendor.production_rate, vendor.shortage_cost]
    claims: [policy.vendor_safety_factor, policy.review, approximation.vendor.cost]
    rows:
      - [100, 0.2, 4000,  882, 8000,   8, 2.262, 0.474, 622.403]
      - [100, 0.2, 4000, 1547, 8000,   8, 2.350, 0.376, 850.768]
      - [100, 0.2, 4000,  849, 8000,  80, 3.076, 0.420, 691.131]
      - [100, 0.2, 4000,  871, 8000,  16, 2.532, 0.454, 645.780]
      - [100, 0.2, 4000,  897, 8000,   4, 1.960, 0.499, 596.562]
      - [100, 0.2, 4000,  948, 8000, 0.8, 1.014, 0.621,
         {value: 518.801, source: "Table 2, row 6", gravity: slip,
          erratum: "One digit of 518.801 is wrong, which may come from the transcription."}]
  - name: table-4
    source: Tables 3 and 4
    inputs: &buyer [buyer.1.order_cost, buyer.1.holding_cost, buyer.1.demand, buyer.1.demand_sd,
                    buyer.1.lead_time, buyer.1.shortage_cost]
    claims: [policy.safety_factor, policy.review, approximation.buyer.1.cost]
    rows:
      - [ 100, 0.20,  4000,  882, 0.05,  8.0, 2.335, 0.391,  725.269]
      - [1000, 0.20,  4000, 1547, 0.05,  8.0,
         {value: 1.884, source: "Table 4, row 2", gravity: slip,
          erratum: "One digit of 1.884 is wrong, which may come from the transcription."}, 1.303, 2093.369]
      - [ 200, 0.20,  4000, 1038, 0.05,  8.0, 2.197, 0.560,  994.450]
      - [  50, 0.20,  4000,  756, 0.05,  8.0, 2.466, 0.273,  532.280]
      - [  10, 0.20,  4000,  549, 0.05,  8.0, 2.747, 0.120,  269.400]
      - [ 100, 2.00,  4000,  572, 0.05,  8.0, 1.830, 0.135, 2374.111]
      - [ 100, 0.40,  4000,  766, 0.05,  8.0, 2.194, 0.282, 1029.794]
      - [ 100, 0.10,  4000, 1023, 0.05,  8.0, 2.468, 0.544,  512.859]
      - [ 100, 0.02,  4000, 1468, 0.05,  8.0, 2.754, 1.177,  231.415]
      - [ 100, 0.20, 40000, 5483, 0.05,  8.0, 2.747, 0.120, 2692.234]
      - [ 100, 0.20,  8000, 1511, 0.05,  8.0, 2.466, 0.274, 1064.243]
      - [ 100, 0.20,  2000,  519, 0.05,  8.0, 2.197, 0.560,  497.225]
      - [ 100, 0.20,   400,  155, 0.05,  8.0, 1.844, 1.302,  209.493]
      - [ 100, 0.20,  4000, 1032, 0.20,  8.0, 2.325, 0.402,  836.101]
      - [ 100, 0.20,  4000, 1220, 0.42,  8.0, 2.309, 0.418,  998.406]
      - [ 100, 0.20,  4000, 1566, 0.92,  8.0, 2.274, 0.459, 1364.437]
      - [ 100, 0.20,  4000, 2366, 2.52,  8.0, 2.154, 0.625, 2516.497]
      - [ 100, 0.20,  4000,  849, 0.05, 80.0, 3.120, 0.361,  791.022]
      - [ 100, 0.20,  4000,  871, 0.05, 16.0, 2.593, 0.380,  747.355]
      - [ 100, 0.20,  4000,  897, 0.05,  4.0, 2.049, 0.404,  701.319]
      - [ 100, 0.20,  4000,  948, 0.05,  0.8, 1.206, 0.456,  629.911]
  # Each result is claimed twice: as what RK_Buyer gives, and as the optimum.
  - name: table-6
    source: Tables 5 and 6
    set: {policy.min_safety_factor: 1.96}
    inputs: *buyer
    claims: [printed.safety_factor, printed.review, printed.cost,
             policy.safety_factor, policy.review, approximation.buyer.1.cost]
    rows:
      - [ 100, 0.20, 4000,  882, 0.05, 8.0, 2.335, 0.391,  725.269, 2.335, 0.391, 725.269]
      - [1000, 0.20, 4000, 1547, 0.05, 8.0, 1.960, 1.000, 2141.209, 1.960,
         {value: 1.000, <<: &binding {source: "Table 6, rows 2 to 5", gravity: result,
          erratum: "Where the target binds, RK_Buyer keeps Eq. 27 and calls the result optimal. Minimising over the review interval at that safety factor costs less."}},
         {value: 2141.209, <<: *binding}]
      - [ 100, 2.00, 4000,  572, 0.05, 8.0, 1.960, 0.100, 2435.844, 1.960,
         {value: 0.100, <<: *binding},
         {value: 2435.844, <<: *binding}]
      - [ 100, 0.20,  400,  155, 0.05, 8.0, 1.960, 1.000,  214.265, 1.960,
         {value: 1.000, <<: *binding},
         {value: 214.265, <<: *binding}]
      - [ 100, 0.20, 4000,  948, 0.05, 0.8, 1.960, 0.100, 1211.747, 1.960,
         {value: 0.100, <<: *binding},
         {value: 1211.747, <<: *binding}]
