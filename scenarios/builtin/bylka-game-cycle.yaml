title: The game's lots, stocks and costs, for any feasible policy
paper: Bylka (2010)
model: geometric
# The chain and the policy of Example 2. The costs stand in.
vendor: {production_rate: 14, setup_cost: 400, shipment_cost: 25, holding_cost: 4}
buyers:
  - {demand: 2, order_cost: 75, holding_cost: 5}
  - {demand: 5, order_cost: 25, holding_cost: 5}
policy: {early: 3, late: [3, 2], batch: 490, late_totals: [108, 186]}
symbols:
  P: vendor.production_rate
  A: vendor.setup_cost
  A₀: vendor.shipment_cost
  h₀: vendor.holding_cost
  k₀: policy.early
  Q: policy.batch
  x₀: vendor.stock_time
  Di: buyer.i.demand
  Ai: buyer.i.order_cost
  hi: buyer.i.holding_cost
  Mi: policy.late_totals.i
  ki: policy.late.i
  x_i: buyer.i.stock_time
  D: sum(Di)
  M: sum(Mi)
  λ: P/D
  T: Q/D
  t^*: Q/P
  q₀: (Q - M)*(λ - 1)/(λ*(λ^k₀ - 1))
  q_{i,0}: Di/D*q₀
  # A buyer's lot in the last round (Eq. 4), and that round's time (Eq. 6).
  q_{i,k}: λ^k₀*q_{i,0} + Di/D*M - Mi
  t_k: sum(λ^(j - 1)*q₀/D, j, 1, k₀)
  # The vendor's stock-time during the rounds, and the stock that it would hold after them if it shipped nothing.
  x₀′: λ*(λ^(2*k₀) - 1)/(2*D*(λ^2 - 1))*q₀^2
  made: P/2*(t^* - t_k)^2 + (t^* - t_k)*(T - t^*)*P
  # With no rounds the paper leaves the opening stocks open. The model takes the least.
  opening: Mi/(λ*ki)
cases:
  - name: rounds
    ranges: {k₀: [1, 4], ki: [1, 4]}
    claims:
      - {quantity: buyer.i.opening_stock, formula: 'q_{i,0}', source: Eq. 5}
      - {quantity: policy.strongly_feasible, formula: 'sum(not (q_{i,0} <= Mi/ki <= λ*q_{i,k})) == 0', source: Eq. 8}
      - {quantity: buyer.i.backlog, formula: '0', source: Proposition 2}
      - quantity: vendor.stock_time
        formula: x₀′ + made - sum(Mi/ki*sum(T - t_k - q_{i,k}/Di - (j - 1)*Mi/(ki*Di), j, 1, ki))
        source: Eqs. 6 and 9
      - quantity: buyer.i.stock_time
        formula: sum(λ^j*q₀/D*λ^j*q_{i,0}/2, j, 1, k₀ - 1) + q_{i,k}^2/(2*Di) + Mi^2/(2*ki*Di)
        source: Eq. 10
      - quantity: vendor.stock_time
        formula: x₀′ + made - sum(Mi/ki*(ki*T - ki*((Q - M)/P + (λ^k₀*q₀ + M)/D) + (ki + 1)/(2*Di)*Mi))
        source: Eq. 11
      - quantity: vendor.stock_time
        formula: x₀′ + (λ^k₀*q₀ + M)/D*M - M^2/(2*P) - sum((ki + 1)/(2*ki*Di)*Mi^2)
        source: Eq. 12
      - {quantity: vendor.cost, formula: D/Q*(A + k₀*A₀ + h₀*x₀), source: Eqs. 3 and 14}
      - {quantity: buyer.i.cost, formula: D/Q*(ki*Ai + hi*x_i), source: Eqs. 3 and 14}
  - name: no-rounds
    set: {policy: {early: 0, late: [3, 2], batch: 490}}
    ranges: {ki: [1, 4]}
    claims:
      - {quantity: policy.late_totals.i, formula: Di/D*Q, source: Eq. 1}
      - {quantity: buyer.i.stock_time, formula: Mi^2/(2*ki*Di), source: Eq. 10}
      - quantity: vendor.stock_time
        formula: P/2*(t^*)^2 + t^* * (T - t^*)*P - sum(Mi/ki*(ki*T - ki*opening/Di - (ki - 1)/(2*Di)*Mi))
        source: Eq. 11
      - quantity: vendor.stock_time
        formula: M/D*sum(opening) + M^2/2*(1/D - 1/P) - M/(2*D)*sum(Mi/ki)
        source: Eq. 12
      - {quantity: buyer.i.cost, formula: D/Q*(ki*Ai + hi/2*Q^2*Di/(ki*D^2)), source: Eq. 17}
      - quantity: vendor.cost
        formula: D/Q*(A + h₀*(Q/D*sum(opening) + Q^2*(P - D)/(2*D*P) - Q/(2*D)*sum(Q*Di/(D*ki))))
        source: Eq. 18
  - name: example-1
    set: {buyers: 1, policy: {early: 2, late: [3], batch: 490, late_totals: [300]}, P: 4}
    ranges: {P: {whole: [4, 12]}}
    claims:
      - {quantity: shipment.1.size, formula: λ*q₀, source: Eq. 2}
      - {quantity: shipment.2.size, formula: (T - t_k)*D + q₀ - M, source: Eq. 2}
      - {quantity: shipment.2.size, at_least: D/P*M/3, source: Eq. 7}
      - {quantity: vendor.cost, formula: (A + 2*A₀ + h₀*x₀)/T, source: Example 1}
      - {quantity: buyer.i.cost, formula: (3*Ai + hi*x_i)/T, source: Example 1}
