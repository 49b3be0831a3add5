title: The bargaining game of Tables 7 and 8
paper: Kim and Jeong (2011)
model: bargaining
policy: {buyer_own_cost: 2700, buyer_other_cost: 2800, vendor_own_cost: 2400, vendor_other_cost: 2700}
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
