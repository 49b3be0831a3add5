model: custom
policy:
  solve: best
  S1:
    whole: [0, 2]
  S2:
    whole: [0, 5]
  S3:
    whole: [0, 7]
  S4:
    whole: [0, 4]
  S5:
    whole: [0, 9]
  S6:
    whole: [0, 12]
  S7:
    whole: [0, 6]
  S8:
    whole: [0, 4]
  S9:
    whole: [0, 3]
  S10:
    whole: [0, 2]
state: {x: 0}
events:
  e: {after: start, delay: 1}
until: e
costs:
  k: {per: e, amount: '0.16448536269514724*sqrt(max(0 + 2 - S1, 0)) + 0.4934560880854416*sqrt(max(max(S1,
      0) + 3 - S2, 0)) + 0.657941450780589*sqrt(max(max(S2, 0) + 2 - S3, 0)) + 0.9869121761708832*sqrt(max(0
      + 4 - S4, 0)) + 1.9738243523417665*sqrt(max(max(S3, S4, 0) + 2 - S5, 0)) + 2.138309715036914*sqrt(max(max(S5,
      0) + 3 - S6, 0)) + 3.289707253902945*sqrt(max(0 + 6 - S7, 0)) + 1.315882901561178*sqrt(max(0
      + 4 - S8, 0)) + 0.657941450780589*sqrt(max(0 + 3 - S9, 0)) + 8.224268134757361*sqrt(max(max(S6,
      S7, S8, S9, 0) + 2 - S10, 0))'}
