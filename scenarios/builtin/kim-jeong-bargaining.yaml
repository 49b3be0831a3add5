title: The bargaining game of Tables 7 and 8
paper: Kim and Jeong (2011)
model: bargaining
policy: {buyer_own_cost: 2700, buyer_other_cost: 2800, vendor_own_cost: 2400, vendor_other_cost: 2700}
symbols:
  buyer_own: policy.buyer_own_cost
  buyer_other: policy.buyer_other_cost
  vendor_own: policy.vendor_own_cost
  vendor_other: policy.vendor_other_cost
  δ_b: buyer_other - buyer_own    # Eq. 33
  δ_s: vendor_other - vendor_own  # Eq. 34
  # The first offer that reaches half of the other's δ. The buyer leads, so its offers are the odd ones.
  by_buyer: 2*ceil((δ_s/2 - 1)/2) + 1
  by_vendor: 2*ceil(δ_b/4)
cases:
  - name: case-1
    source: Section 5.1, case 1
    ranges: {buyer_other: {whole: [2796, 2804]}, vendor_other: {whole: [2496, 2504]}}  # around equal losses
    claims:
      - {quantity: bargain.payment, formula: "min(by_buyer, by_vendor)"}
      # Each party does better than under the other's cycle without a payment.
      - {quantity: buyer.1.cost, at_most: buyer_other}
      - {quantity: vendor.cost, at_most: vendor_other}
      - {quantity: bargain.payment, at_most: {policy.information: complete}, source: Section 5.2}
      - {quantity: bargain.payment, at_least: {policy.information: complete}, source: Section 5.2}
  - name: case-2
    source: Section 5.1, case 2
    set: {policy.vendor_cycle_feasible: false}
    ranges: {vendor_other: {whole: [2680, 2720]}}
    claims:
      - {quantity: bargain.payment, formula: by_buyer}
      - {quantity: bargain.vendor_cycle, formula: "0"}
      - {quantity: vendor.cost, at_most: vendor_other}
tables:
  - name: game
    source: Table 8 and section 5
    inputs: [policy.vendor_cycle_feasible, policy.leader, policy.information]
    claims: [buyer.1.cost, vendor.cost, bargain.vendor_cycle]
    rows:
      - [ true,  buyer, incomplete, 2750, 2450, 1]
      - [ true, vendor, incomplete, 2749, 2451, 1]
      - [false,  buyer, incomplete, 2851, 2549, 0]
      - [false, vendor, incomplete, 2850, 2550, 0]
      - [ true,  buyer,   complete, 2750, 2450, 1]
      - [ true, vendor,   complete, 2749, 2451, 1]
      - [false,  buyer,   complete, 2851, 2549, 0]
      - [false, vendor,   complete, 2850, 2550, 0]
