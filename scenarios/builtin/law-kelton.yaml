title: The textbook (s, S) model, with a random lead time
paper: Law and Kelton
model: order-up-to
# Ten customers a month take 2.5 units each on average.
buyers:
  - {demand: 25, demand_model: poisson, customer_sizes: {1: 1, 2: 2, 3: 2, 4: 1},
     lead_time: {uniform: [0.5, 1]}, opening_stock: 60,
     order_cost: 32, unit_cost: 3, holding_cost: 1, backorder_cost: 5}
# The book orders below s = 20, which is at or below 19.
policy: {review: 1, reorder_point: 19, level: 40}
run: {horizon: 120, warmup: 0}
# The book prints one replication. These are means of 1,000 from a separate
# program, with half-widths of 0.26 and 0.23.
cases:
  - name: 20-40
    claims:
      - {quantity: total.cost, value: 125.17}
  - name: 20-60
    set: {policy.level: 60}
    claims:
      - {quantity: total.cost, value: 119.10}
