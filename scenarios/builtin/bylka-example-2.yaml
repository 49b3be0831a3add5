title: Example 2, not strongly feasible, with its event table
paper: Bylka (2010)
model: geometric
# The example has no costs. These stand in, and no claim depends on them.
vendor: {production_rate: 14, setup_cost: 400, shipment_cost: 25, holding_cost: 4}
buyers:
  - {demand: 2, order_cost: 75, holding_cost: 5}
  - {demand: 5, order_cost: 25, holding_cost: 5}
policy: {early: 3, late: [3, 2], batch: 490, late_totals: [108, 186]}
# A round is two shipments here: the first buyer's, then the second's.
claims:
  - {quantity: policy.strongly_feasible, value: 0, source: Example 2}
  - {quantity: policy.cycle, value: 70, source: Example 2}
  - {quantity: vendor.stock_time, value: 5475.6, source: Eq. 9}
  - {quantity: buyer.1.stock_time, value: 1068, source: Eq. 10}
  - {quantity: buyer.2.stock_time, value: 3011.4, source: Eq. 10}
  - {quantity: buyer.1.opening_stock, value: 4, source: Example 2}
  - {quantity: buyer.2.opening_stock, value: 10, source: Example 2}
  - {quantity: vendor.production_time, value: 35, source: Example 2}
  - {quantity: production_end.vendor.stock, value: 165, source: Example 2}
  - {quantity: shipment.1.time, value: 2, source: Example 2}
  - {quantity: shipment.1.size, value: 8, source: Example 2}
  - {quantity: shipment.1.vendor_before, value: 28, source: Example 2}
  - {quantity: shipment.2.size, value: 20, source: Example 2}
  - {quantity: shipment.2.vendor_after, value: 0, source: Example 2}
  - {quantity: shipment.3.time, value: 6, source: Example 2}
  - {quantity: shipment.3.size, value: 16, source: Example 2}
  - {quantity: shipment.3.vendor_before, value: 56, source: Example 2}
  - {quantity: shipment.4.size, value: 40, source: Example 2}
  - {quantity: shipment.4.vendor_after, value: 0, source: Example 2}
  - {quantity: shipment.5.time, value: 14, source: Example 2}
  - {quantity: shipment.5.size, value: 8, source: Example 2}
  - {quantity: shipment.5.vendor_before, value: 112, source: Example 2}
  - {quantity: shipment.6.size, value: 104, source: Example 2}
  - {quantity: shipment.6.vendor_after, value: 0, source: Example 2}
  - {quantity: shipment.7.time, value: 18, source: Example 2}
  - {quantity: shipment.7.size, value: 36, source: Example 2}
  - {quantity: shipment.7.vendor_before, value: 56, source: Example 2}
  - {quantity: shipment.7.vendor_after, value: 20, source: Example 2}
  - {quantity: shipment.8.time, value: 34.8, source: Example 2}
  - {quantity: shipment.8.size, value: 93, source: Example 2}
  - {quantity: shipment.8.vendor_before, value: 255.2, source: Example 2}
  - {quantity: shipment.8.vendor_after, value: 162.2, source: Example 2}
  - {quantity: shipment.9.time, value: 36, source: Example 2}
  - {quantity: shipment.9.size, value: 36, source: Example 2}
  - {quantity: shipment.9.vendor_before, value: 165, source: Example 2}
  - {quantity: shipment.9.vendor_after, value: 129, source: Example 2}
  - {quantity: shipment.10.time, value: 53.4, source: Example 2}
  - {quantity: shipment.10.size, value: 93, source: Example 2}
  - {quantity: shipment.10.vendor_before, value: 129, source: Example 2}
  - {quantity: shipment.10.vendor_after, value: 36, source: Example 2}
  - {quantity: shipment.11.time, value: 54, source: Example 2}
  - {quantity: shipment.11.size, value: 36, source: Example 2}
  - {quantity: shipment.11.vendor_before, value: 36, source: Example 2}
  - {quantity: shipment.11.vendor_after, value: 0, source: Example 2}
