model: custom
parameters: {a: 1.25, w: 10}
policy: {solve: best, x: [-3, 10]}
events: {go: {every: 1}}
cycle: go
costs: {c: {per: go, amount: '5 + 0.1*(x - a)^2 - cos(w*(x - a))'}}
ranges: {a: [1, 9], w: [2, 12]}
