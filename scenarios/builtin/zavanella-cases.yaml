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
        gravity: result
      - {quantity: buyer.2.cost, value: 2136.4, erratum: *order, gravity: result}
  - name: joint-reordered
    source: Section 4
    set: {policy.sequence: [2, 1, 2, 2]}
    claims:
      - {quantity: buyer.2.cost, value: 849.9, erratum: *order, gravity: result}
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
        gravity: slip
      - quantity: total.cost
        formula: >-
          \frac{1}{T} \left(A_1 + \sum_{i=1}^Y n_i A_{2,i} \right) + \frac{T}{2} \sum_{i=1}^Y \left((h_1 + h_{2,i}) \frac{d_i^2}{n_i P} +
          h_{2,i} d_i \left(1 - \frac{d_i}{P} \right) \right)
        source: Section 4.1, corrected
      - quantity: total.cost
        formula: >-
          \frac{1}{T} \left(A_1 + \sum_{i=1}^Y n_iA_{2,i} \right) + h_1 \frac{T}{2} \sum_{j=1}^Y \frac{d_j^2}{n_jP} +
          \frac{T}{2} \sum_{i=1}^Y h_{2,i}d_i \left(1 - \frac{d_i}{P} + \frac{d_i}{n_iP}\right) \tag{3}
        source: Eq. 3
  - name: cost-parts
    source: Section 4
    set: {policy: {cycle: 0.4, shipments: [1, 3]}}
    ranges: {n: [1, 5]}
    claims:
      - {quantity: vendor.cost.setup, formula: A1/T}
      - {quantity: vendor.cost.holding, formula: h1*T/2*sum(d^2/(n*P))}
      - {quantity: buyer.i.cost.order, formula: n*A2/T}
      - {quantity: buyer.i.cost.holding, formula: T/2*h2*d*(1 - d/P + d/(n*P))}
  - name: best-order
    source: Section 4
    set: {policy: {solve: joint-sequence, cycle: 0.425414, shipments: [1, 3]}}
    claims:
      - {quantity: total.cost, value: 2585.7, erratum: *order, gravity: result}
      - {quantity: total.cost, value: 2408.46, source: 'Section 4, corrected'}
      - {quantity: in_a_row.total.cost, value: 2585.72, source: 'Section 4, corrected'}
  - name: best-order-and-counts
    source: Section 5
    set: {policy.solve: joint-sequence}
    claims:
      - {quantity: total.cost, value: 2585.7, erratum: *order, gravity: result}
      - {quantity: total.cost, value: 2375.33, source: 'Section 5, corrected'}
  - name: joint-cycle
    source: Section 4.1, the best cycle
    set: {policy.shipments: [1, 3]}
    ranges: &counts {n: [1, 4], h1: {whole: [4, 7]}}
    claims:
      - quantity: policy.cycle
        formula: sqrt(2*(A1 + sum(n*A2))/(h1*sum(d^2/(n*P)) + sum(h2*d*(1 - d/P + d/(n*P)))))
      - quantity: total.cost
        formula: sqrt(2*sum((h1 + h2)*d^2/(n*P) + h2*d*(1 - d/P))*(A1 + sum(n*A2)))
  - name: joint-counts
    source: Section 4.1, the best counts
    ranges: &chain {h1: {whole: [4, 12]}, h2: {whole: [2, 4]}}
    claims:
      - {quantity: policy.shipments.i, formula: sqrt((h1 + h2)*d^2*A1/(A2*P*sum(h2*d*(1 - d/P)))), approximate: true}
      # TC* at the paper's fractional counts, which no whole counts can beat.
      - {quantity: total.cost, at_least: sqrt(2*A1*sum(h2*d*(1 - d/P))) + sum(sqrt(2*A2*(h1 + h2)*d^2/P))}
  - name: vendor-response
    source: Section 4.2
    set: {policy: {solve: sequential, shipments: [2, 7]}}
    ranges: *counts
    claims:
      - {quantity: policy.cycle, formula: sqrt(2*P*A1/(h1*sum(d^2/n)))}
  - name: sequential-formulas
    source: Section 4.2
    set: {policy.solve: sequential}
    ranges: *chain
    claims:
      - {quantity: policy.cycle, formula: A1*sqrt(2*P)/(h1*sum(d*sqrt(A2/h2)))}
      # The paper's counts are fractional, and its example rounds them.
      - {quantity: policy.shipments.i, formula: 'max(1, round(T*d*sqrt(h2/(2*A2*P))))'}
      - {quantity: policy.shipments.i, formula: 'max(1, round(A1*d*sqrt(h2/A2)/(h1*sum(d*sqrt(A2/h2)))))'}
  - name: one-buyer
    source: Section 4, one buyer
    set: {buyers: 1, policy.shipments: [3]}
    claims:
      - {quantity: total.cost, at_most: &single {model: consignment, policy: {solve: joint, early: 3, late: 0}, vendor.shipment_cost: 75}}
      - {quantity: total.cost, at_least: *single}
  - name: holding-ratio
    source: Section 6, on Fig. 2
    ranges: {h1: {whole: [4, 12]}}
    claims:
      - {quantity: savings.total, at_least: 0}
      - {quantity: savings.total, falls_with: h1}
      - {quantity: savings.vendor, at_most: 0}
      - {quantity: savings.buyer.i, at_least: 0}
  - name: holding-scale
    source: Section 6, only the ratio of holding costs matters
    set: {vendor.holding_cost: 50, buyer.i.holding_cost: 40}
    claims:
      - {quantity: savings.total, value: 0.37}
      - {quantity: savings.vendor, value: -0.96}
      - {quantity: savings.buyer.1, value: 0.56}
      - {quantity: savings.buyer.2, value: 0.60}
  # Rounded counts make the savings jump, so these trends are taken in long strides.
  - name: demand-ratio
    source: Section 6, on Fig. 3
    claims:
      - {quantity: savings.total, at_least: {vendor.production_rate: 1600}}
      - {quantity: savings.total, at_most: &fast {vendor.production_rate: 15000}}
      - {quantity: savings.buyer.i, at_most: *fast}
  - name: setup-ratio
    source: Section 6, on Fig. 4
    claims:
      - {quantity: savings.total, at_least: {vendor.setup_cost: 100}}
      - {quantity: savings.total, at_most: &dear {vendor.setup_cost: 1000}}
      - {quantity: savings.buyer.i, at_most: *dear}
      - {quantity: savings.vendor, at_most: {vendor.setup_cost: 100}}
  - name: lowest-setup-ratio
    source: Section 6, on Fig. 4
    set: {vendor.setup_cost: 50}
    claims:
      - {quantity: savings.total, at_least: 0}
      - {quantity: savings.vendor, at_least: 0}
      - {quantity: savings.buyer.1, at_least: 0}
      - {quantity: savings.buyer.2, at_most: 0}
