title: Example 1, with the event trace of Table 1
paper: Bylka (2013)
model: consignment
# The example has no costs. Goyal's stand in, and no claim depends on them.
vendor: {production_rate: 21, setup_cost: 400, shipment_cost: 25, holding_cost: 4}
buyers:
  - {demand: 7, order_cost: 25, holding_cost: 5}
policy: {early: 3, early_size: 84, late: 4, late_size: 42}
claims:
  - {quantity: policy.batch, value: 420, source: Example 1}
  - {quantity: policy.late_total, value: 168, source: Example 1}
  - {quantity: policy.cycle, value: 60, source: Example 1}
  - {quantity: vendor.production_time, value: 20, source: Example 1}
  - {quantity: vendor.stock_time, value: 6048, source: Eq. 10}
  - {quantity: buyer.1.stock_time, value: 4032, source: Eq. 11}
  - {quantity: buyer.1.peak_stock, value: 196, source: Table 1}
  - {quantity: buyer.1.opening_stock, value: 28, source: Table 1}
  - {quantity: production_end.vendor.stock, value: 168, source: Table 1}
  - {quantity: production_end.buyer.1.stock, value: 140, source: Table 1}
  - {quantity: shipment.1.time, value: 4, source: Table 1}
  - {quantity: shipment.1.vendor_before, value: 84, source: Table 1}
  - {quantity: shipment.1.vendor_after, value: 0, source: Table 1}
  - {quantity: shipment.1.buyer_before, value: 0, source: Table 1}
  - {quantity: shipment.1.buyer_after, value: 84, source: Table 1}
  - {quantity: shipment.2.time, value: 8, source: Table 1}
  - {quantity: shipment.2.vendor_before, value: 84, source: Table 1}
  - {quantity: shipment.2.vendor_after, value: 0, source: Table 1}
  - {quantity: shipment.2.buyer_before, value: 56, source: Table 1}
  - {quantity: shipment.2.buyer_after, value: 140, source: Table 1}
  - {quantity: shipment.3.time, value: 12, source: Table 1}
  - {quantity: shipment.3.vendor_before, value: 84, source: Table 1}
  - {quantity: shipment.3.vendor_after, value: 0, source: Table 1}
  - {quantity: shipment.3.buyer_before, value: 112, source: Table 1}
  - {quantity: shipment.3.buyer_after, value: 196, source: Table 1}
  - {quantity: shipment.4.time, value: 40, source: Table 1}
  - {quantity: shipment.4.vendor_before, value: 168, source: Table 1}
  - {quantity: shipment.4.vendor_after, value: 126, source: Table 1}
  - {quantity: shipment.4.buyer_before, value: 0, source: Table 1}
  - {quantity: shipment.4.buyer_after, value: 42, source: Table 1}
  - {quantity: shipment.5.time, value: 46, source: Table 1}
  - {quantity: shipment.5.vendor_before, value: 126, source: Table 1}
  - {quantity: shipment.5.vendor_after, value: 84, source: Table 1}
  - {quantity: shipment.5.buyer_before, value: 0, source: Table 1}
  - {quantity: shipment.5.buyer_after, value: 42, source: Table 1}
  - {quantity: shipment.6.time, value: 52, source: Table 1}
  - {quantity: shipment.6.vendor_before, value: 84, source: Table 1}
  - {quantity: shipment.6.vendor_after, value: 42, source: Table 1}
  - {quantity: shipment.6.buyer_before, value: 0, source: Table 1}
  - {quantity: shipment.6.buyer_after, value: 42, source: Table 1}
  - {quantity: shipment.7.time, value: 58, source: Table 1}
  - {quantity: shipment.7.vendor_before, value: 42, source: Table 1}
  - {quantity: shipment.7.vendor_after, value: 0, source: Table 1}
  - {quantity: shipment.7.buyer_before, value: 0, source: Table 1}
  - {quantity: shipment.7.buyer_after, value: 42, source: Table 1}
