title: Goyal's example in Tables 2, 3 and 4
paper: Bylka (2013)
model: consignment
vendor: {production_rate: 3200, setup_cost: 400, shipment_cost: 25, holding_cost: 4}
buyers:
  - {demand: 1000, order_cost: 25, holding_cost: 5}
policy: {solve: joint}
cases:
  - name: best
    source: Table 2
    claims:
      - {quantity: policy.early, value: 1}
      - {quantity: policy.late, value: 3}
  # The paper worked out the rest of each row of G from the sizes as it printed them.
  - name: table-3-printed-2-3
    source: Table 3
    set: {policy: {early: 2, late: 3, early_size: 164.605, late_size: 119.444}}
    claims:
      - {quantity: policy.batch, value: 687.542}
      - {quantity: policy.late_total, value: 358.332}
      - {quantity: vendor.cost, value: 1415.123}
      - {quantity: buyer.1.cost, value: 597.220}
      - {quantity: total.cost, value: 2012.343}
  - name: table-3-printed-3-3
    source: Table 3
    set: {policy: {early: 3, late: 3, early_size: 132.391, late_size: 130.588}}
    claims:
      - {quantity: policy.batch, value: 658.349, <<: &two-lots {source: "Table 3, G (3,3)", gravity: result,
         erratum: "The batch and the late total count two late lots, not three."}}
      - {quantity: policy.late_total, value: 261.176, <<: *two-lots}
      - {quantity: vendor.cost, value: 1406.076}
  - name: table-3-costs-3-3
    set: {policy.solve: nash-size, policy.early: 3, policy.late: 3}
    claims:
      - {quantity: buyer.1.cost, value: 652.912, <<: &near {source: "Table 3, G (3,3)", gravity: digits,
         erratum: "The early size is 0.007 short of the equilibrium, which carries into the costs beside it."}}
      - {quantity: total.cost, value: 2058.988, <<: *near}
  - name: chain-gains
    set: {policy.early: 1, policy.late: 3}
    ranges: {policy.early: [1, 6], policy.late: [1, 6]}
    claims:
      - {quantity: total.cost, at_most: {policy.solve: equal-size}, source: "Section 4.1, the total"}
  - name: vendor-gains
    set: {policy.early: 1, policy.late: 3}
    ranges: {policy.early: [1, 4], policy.late: [1, 6]}
    claims:
      - {quantity: vendor.cost, at_most: {policy.solve: equal-size}, source: "Section 4.1, the vendor's rows up to k = 4"}
tables:
  - name: table-2
    source: Table 2
    inputs: [policy.early, policy.late]
    claims: [policy.early_size, policy.late_size, vendor.cost, buyer.1.cost, total.cost]
    rows:
      - [1, 1, 113.2, 362.2, 1083.33, 809.86, 1893.19]
      - [1, 2,  70.6, 225.9, 1210.21, 608.06, 1818.27]
      - [2, 1,  68.6, 370.7, 1066.56,  803.7, 1870.26]
      - [1, 3,  52.2, 167.0, 1281.82, 525.98,  1807.8]
      - [2, 2,  42.9, 231.5, 1214.96, 607.64,  1822.6]
      - [3, 1,
         {value: 50.0, <<: &boundary {source: "Table 2, (3,1)", gravity: result,
          erratum: "The row takes the largest feasible ratio of sizes, but Theorem 2 gives 6.214, inside the range."}},
         {value: 379.8, <<: *boundary},
         {value: 1075.69, <<: *boundary},
         {value: 811.99, <<: *boundary},
         {value: 1887.68, <<: *boundary}]
      - [1, 4,  41.8, 133.8, 1327.89, 491.19, 1819.08]
      - [2, 3,  31.7,
         {value: 170.0, source: "Table 2, (2,3)", gravity: slip,
          erratum: "One digit of 170.0 is wrong, which may come from the transcription."},  1296.7, 525.31, 1822.01]
      - [3, 2,  31.2, 237.1, 1235.87, 613.59, 1849.46]
      - [4, 1,  53.4, 335.3, 1195.44, 716.73, 1912.17]
      - [1, 5,  35.2, 112.5,
         {value: 1360.31, source: "Table 2, (1,5)", gravity: slip,
          erratum: "One digit of 1360.31 is wrong, which may come from the transcription."}, 479.05, 1839.96]
      - [2, 4,  25.3, 136.9,  1348.6, 489.48, 1838.08]
      - [3, 3,  23.0, 175.0, 1323.23, 528.72, 1851.95]
      - [4, 2,  24.7, 242.6, 1261.42, 621.42, 1882.84]
      - [5, 1,  48.5, 323.7, 1240.43, 701.59, 1942.02]
      - [1, 6,  30.5,  97.6, 1386.53, 479.16, 1865.69]
      - [2, 5,  21.3, 115.0, 1385.33, 476.29, 1861.62]
      - [3, 4,  18.4, 140.0, 1378.34, 490.91, 1869.25]
      - [4, 3,  18.2, 178.9, 1352.92,  533.4, 1886.32]
      - [5, 2,  24.0, 239.8, 1310.38, 607.95, 1918.33]
      - [6, 1,  44.2, 317.4, 1276.04, 698.34, 1974.38]
  - name: table-2-equal
    source: Table 2
    set: {policy.solve: equal-size}
    inputs: [policy.early, policy.late]
    claims: [policy.early_size, vendor.cost, buyer.1.cost]
    rows:
      - [1, 1, 223.6, 1397.5, 614.9]
      - [1, 2, 164.2, 1417.0, 511.9]
      - [2, 1, 161.1, 1327.3, 638.9]
      - [1, 3, 131.3, 1432.9, 471.1]
      - [2, 2, 129.8, 1394.1,
         {value: 582.3, source: "Table 2, (2,2)", gravity: slip,
          erratum: "One digit of 582.3 is wrong, which may come from the transcription."}]
      - [3, 1, 126.9, 1276.9, 693.5]
      - [1, 4, 110.3, 1446.2, 457.1]
      - [2, 3, 109.5, 1432.4, 485.9]
      - [3, 2, 107.8, 1363.7, 584.6]
      - [4, 1, 105.4, 1246.5, 745.8]
      - [1, 5,  95.7, 1457.9, 456.9]
      - [2, 4,  95.2, 1458.2, 467.6]
      - [3, 3,  94.1, 1417.6, 529.9]
      - [4, 2,  92.6, 1339.7, 639.9]
      - [5, 1,  90.7, 1229.4, 792.2]
      - [1, 6,  85.0, 1468.7, 464.6]
      - [2, 5,  84.6, 1477.5, 464.1]
      - [3, 4,  83.9, 1454.5, 503.6]
      - [4, 3,  82.8, 1402.1, 580.6]
      - [5, 2,  81.5, 1323.2, 691.8]
      - [6, 1,  79.9, 1221.1,
         {value: 893.5, source: "Table 2, (6,1)", gravity: slip,
          erratum: "One digit of 893.5 is wrong, which may come from the transcription."}]
  - name: who-loses
    source: Section 4.1, last sentence
    inputs: [policy.early, policy.late]
    claims: [vendor.cost, buyer.1.cost]
    rows:
      - [1, 1, null,
         &loses {at_most: {policy.solve: equal-size}, gravity: result,
          erratum: "Both parties are said to share the gain from unequal lots. Of the 21 rows of Table 2, the buyer
            pays more in 13, the best among them, and the vendor in 2."}]
      - [1, 2, null, *loses]
      - [2, 1, null, *loses]
      - [1, 3, null, *loses]
      - [2, 2, null, *loses]
      - [3, 1, null, *loses]
      - [1, 4, null, *loses]
      - [2, 3, null, *loses]
      - [3, 2, null, *loses]
      - [1, 5, null, *loses]
      - [2, 4, null, *loses]
      - [1, 6, null, *loses]
      - [2, 5, null, *loses]
      - [5, 1, *loses, null]
      - [6, 1, *loses, null]
  - name: table-3-size
    source: Table 3
    set: {policy.solve: nash-size}
    inputs: [policy.early, policy.late]
    claims: [policy.early_size, policy.late_size]
    rows:
      - [2, 3, 164.605, 119.444]
      - [3, 3, {value: 132.391, <<: *near}, 130.588]
  - name: table-3-batch
    source: Table 3
    set: {policy.solve: nash-batch}
    inputs: [policy.early, policy.late]
    claims: [policy.early_size, policy.late_size, policy.batch, policy.late_total, vendor.cost, buyer.1.cost, total.cost]
    rows:
      - [2, 3, 76.988, 129.917, 543.727, 389.752, 1411.646, 462.730, 1874.376]
      - [3, 3, 59.191, 140.576, 599.300, 421.729, 1409.464, 476.587, 1886.051]
  - name: table-4
    source: Table 4
    set: {policy.solve: nash-batch}
    inputs: [policy.early, policy.late]
    claims: [policy.batch, policy.late_total, vendor.cost, buyer.1.cost, total.cost]
    rows:
      - [1, 1, 511.4,
         {value: 255.4, source: "Table 4, (1,1)", gravity: slip,
          erratum: "One digit of 255.4 is wrong, which may come from the transcription."}, 1342.45, 688.14, 2030.59]
      - [1, 2, 465.8, 310.6, 1436.39, 495.54, 1931.93]
      - [2, 1, 644.1, 294.7,  1213.1,  775.7,  1988.8]
      - [1, 3, 447.2, 335.4,  1481.4, 447.21, 1928.61]
      - [2, 2, 572.7, 359.6,  1346.8,  536.8,  1883.6]
      - [3, 1, 723.3, 319.6, 1180.26, 833.56, 2013.82]
      - [1, 4, 437.0, 349.6, 1507.82, 447.33, 1955.15]
      - [2, 3, 543.7, 389.7, 1411.65, 462.73, 1874.38]
      - [3, 2, 634.8, 389.1, 1334.44,  565.1, 1899.54]
      - [4, 1, 780.7, 338.6, 1175.02, 878.41, 2053.43]
      - [1, 5, 430.6, 358.9,  1525.2,  469.7,  1994.9]
      - [2, 4, 528.0, 407.3, 1450.05, 443.96, 1894.02]
      - [3, 3, 599.3, 421.7, 1409.46, 476.59, 1886.05]
      - [4, 2, 679.6, 411.1, 1342.96, 587.47, 1930.43]
      - [5, 1, 826.9, 354.4, 1181.25, 916.17, 2097.42]
      - [1, 6, 426.2, 365.3,  1537.5, 504.14, 2041.65]
      - [2, 5, 518.1, 418.8, 1475.48, 450.68, 1926.16]
      - [3, 4, 580.1, 440.9, 1454.04, 447.93, 1901.97]
      - [4, 3, 639.4, 445.4, 1424.79, 488.51,  1913.3]
      - [5, 2, 715.7, 429.4, 1359.79, 606.62, 1966.41]
      - [6, 1, 866.2, 368.3, 1193.19, 949.53, 2142.71]
  - name: table-4-hill
    source: Table 4
    set: {model: geometric, policy.solve: nash}
    inputs: [policy.early, policy.late]
    claims: [buyer.1.cost, total.cost]
    rows:
      - [1, 1, 688.14, 2030.59]
      - [1, 2, 495.54, 1931.93]
      - [2, 1, 725.47,  1912.0]
      - [1, 3, 447.21, 1928.61]
      - [2, 2,  524.1,  1833.0]
      - [3, 1, 744.68, 1910.74]
      - [1, 4, 447.33, 1955.15]
      - [2, 3, 454.51, 1827.48]
      - [3, 2, 539.62, 1839.75]
      - [4, 1, 762.32, 1942.29]
      - [1, 5,  469.7,  1994.9]
      - [2, 4, 433.58, 1846.11]
      - [3, 3, 462.73, 1834.99]
      - [4, 2, 551.68, 1871.88]
      - [5, 1, 779.63, 1983.54]
      - [1, 6, 504.14, 2041.65]
      - [2, 5, 436.21,  1875.6]
      - [3, 4, 434.65,
         {value: 1852.71, source: "Table 4, (3,4)", gravity: slip,
          erratum: "One digit of 1852.71 is wrong, which may come from the transcription."}]
      - [4, 3,  470.0, 1866.29]
      - [5, 2, 562.59, 1911.06]
      - [6, 1, 796.61,  2027.2]
