title: A queue whose server uses a unit of stock for each customer
paper: Classic models
model: custom
# Customers who come while there is no stock are lost.
parameters: {λ: 1, μ: 2, ν: 0.4, r: 2, Q: 6}
state: {n: 0, k: Q, busy: 0} # n customers and k units
events:
  come: {every: exponential(1/λ), do: [n += k > 0]}
  begin: {when: n > 0 and k > 0 and not busy, do: [busy = 1]}
  done: {after: begin, delay: exponential(1/μ), do: [busy = 0, n -= 1, k -= 1]}
  order: {when: k <= r}
  arrive: {after: order, delay: exponential(1/ν), do: [k += Q]}
averages:
  empty: {over: time, of: k == 0}
symbols: {G: Q*((λ + ν)/λ)^r + λ/ν}
ranges: {λ: [0.5, 1.5], ν: [0.2, 1]}
claims:
  - {quantity: state.k.mean, value: 3.525947}
  - {quantity: state.n.mean, formula: λ/(μ - λ)}
  - {quantity: average.empty, formula: λ/ν/G}
