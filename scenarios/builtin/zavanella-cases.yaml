title: The sequential solution, delivery orders and formulas
paper: Zavanella and Zanoni (2009)
model: common-cycle
vendor: {production_rate: 3200, setup_cost: 400, holding_cost: 5}
buyers:
  - {demand: 500, order_cost: 75, holding_cost: 4}
  - {demand: 1000, order_cost: 25, holding_cost: 4}
policy: {solve: joint}
symbols:
  P: vendor.production_rate
  A1: vendor.setup_cost
  h1: vendor.holding_cost
  d: buyer.i.demand
  A2: buyer.i.order_cost
  h2: buyer.i.holding_cost
  n: policy.shipments.i
  T: policy.cycle
cases:
  - name: sequential
    source: Section 5
    set: {policy.solve: sequential}
    claims:
      - {quantity: policy.shipments.1, value: 2}
      - {quantity: policy.shipments.2, value: 7}
      - {quantity: policy.cycle, value: 1.37}
      - {quantity: vendor.cost, value: 578.7}
      - {quantity: buyer.1.cost, value: 1374.1}
      - {quantity: buyer.2.cost, value: 2136.4}
      - {quantity: total.cost, value: 4089.1}
  - name: prescribed-order
    source: Section 4
    set: {policy.solve: sequential, policy.sequence: [1, 2, 1, 2, 2, 2, 2, 2, 2]}
    claims:
      - quantity: buyer.1.cost
        value: 1374.1
        erratum: &order The order of deliveries is said not to affect cost. Eq. 2 holds only when each buyer's lots come in a row, which is not the order that the paper prescribes.
      - {quantity: buyer.2.cost, value: 2136.4, erratum: *order}
  - name: joint-reordered
    source: Section 4
    set: {policy.sequence: [2, 1, 2, 2]}
    claims:
      - {quantity: buyer.2.cost, value: 849.9, erratum: *order}
  - name: formulas
    set: {policy: {cycle: 0.4, shipments: [1, 3]}}
    ranges: {T: [0.1, 2], n: [1, 8], d: [100, 1500], P: [3200, 20000], h1: [1, 10], h2: [1, 10]}
    claims:
      - quantity: vendor.cost
        formula: TC_{\text{vendor}} = \frac{A_1}{T} + h_1 \frac{T}{2P} \sum_{j=1}^Y \frac{d_j^2}{n_j} \tag{1}
        source: Eq. 1
      - quantity: buyer.i.cost
        formula: TC_{\text{buyer},i} = \frac{1}{T}n_iA_{2,i} + \frac{T}{2}h_{2,i}d_i \left(1 - \frac{d_i}{P} + \frac{d_i}{n_iP}\right) \tag{2}
        source: Eq. 2
      - quantity: total.cost
        formula: >-
          \frac{1}{T} \left(A_1 + \sum_{i=1}^Y n_i A_{2,i} \right) + \frac{T}{2} \sum_{i=1}^Y \left((h_1 + h_{2,i}) \frac{d_i^2}{n_i P} +
          h_{2,i} d_i \left(1 - \frac{d_i}{n_i P} \right) \right)
        source: Section 4.1
        erratum: The first formula has 1 − d/(n·P) for 1 − d/P. The one symbol may come from the transcription.
      - quantity: total.cost
        formula: >-
          \frac{1}{T} \left(A_1 + \sum_{i=1}^Y n_i A_{2,i} \right) + \frac{T}{2} \sum_{i=1}^Y \left((h_1 + h_{2,i}) \frac{d_i^2}{n_i P} +
          h_{2,i} d_i \left(1 - \frac{d_i}{P} \right) \right)
        source: Section 4.1, corrected
