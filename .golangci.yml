version: "2"
run:
  build-tags: [system]
  timeout: 20m
linters:
  default: standard
  enable: [depguard, errorlint, gocognit, gocritic, misspell, nolintlint, revive, unconvert, unparam, usestdlibvars, wastedassign]
  settings:
    depguard:
      rules:
        # A verdict is worth something only while the two sides are independent. Each may use
        # only these, none of which knows an inventory formula.
        sim:
          files: ["**/sim/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - gonum.org/v1/gonum
            - example.com/stocktake.git/sim
            - example.com/stocktake.git/internal/description
            - example.com/stocktake.git/internal/formula
            - example.com/stocktake.git/internal/montecarlo
            - example.com/stocktake.git/internal/markov
            - example.com/stocktake.git/internal/multistage
            - example.com/stocktake.git/internal/numeric
            - example.com/stocktake.git/internal/parallel
            - example.com/stocktake.git/internal/quadrature
            - example.com/stocktake.git/internal/random
            - example.com/stocktake.git/internal/sealed
            - example.com/stocktake.git/internal/simulation
            - example.com/stocktake.git/internal/singlestage
        analytic:
          files: ["**/analytic/**"]
          list-mode: strict
          allow:
            - $gostd
            - gonum.org/v1/gonum
            - example.com/stocktake.git/analytic
            - example.com/stocktake.git/internal/numeric
            - example.com/stocktake.git/internal/quadrature
            - example.com/stocktake.git/internal/testkit
        sim-tests:
          files: ["**/sim/**"]
          deny:
            - {pkg: example.com/stocktake.git/analytic, desc: a simulator never borrows a formula}
        # Imports point down: the leaves know nothing of what stands on them.
        leaves:
          files: ["${config-path}/internal/**"]
          deny:
            - {pkg: example.com/stocktake.git/analytic, desc: the root internal packages are leaves}
            - {pkg: example.com/stocktake.git/cmd, desc: the root internal packages are leaves}
            - {pkg: example.com/stocktake.git/scenarios, desc: the root internal packages are leaves}
            - {pkg: example.com/stocktake.git/sim, desc: the root internal packages are leaves}
            - {pkg: example.com/stocktake.git/validation, desc: the root internal packages are leaves}
        scenarios:
          files: ["**/scenarios/**"]
          deny:
            - {pkg: example.com/stocktake.git/validation, desc: imports point down}
        descriptions:
          files: ["**/scenarios/**", "!**/scenarios/internal/released/**", "!$test"]
          deny:
            - {pkg: example.com/stocktake.git/sim/custom, desc: a scenario knows a model's description and no engine}
            - {pkg: example.com/stocktake.git/internal/simulation, desc: a scenario knows a model's description and no engine}
    misspell:
      ignore-rules: [quantite, producto] # French and Spanish headers
    gocognit:
      min-complexity: 32
    staticcheck:
      dot-import-whitelist: [example.com/stocktake.git/internal/testkit]
    revive:
      enable-default-rules: true
      rules:
        - name: dot-imports
          arguments: [{allowed-packages: [example.com/stocktake.git/internal/testkit]}]
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [example.com/stocktake.git]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
