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
        # A verdict is worth something only while the two sides are independent.
        sim:
          files: ["**/sim/**"]
          list-mode: strict
          allow: [$gostd, gonum.org/v1/gonum, pgregory.net/rapid, example.com/stocktake.git/sim,
            example.com/stocktake.git/internal/numeric, example.com/stocktake.git/internal/parallel,
            example.com/stocktake.git/internal/kernel, example.com/stocktake.git/internal/random, example.com/stocktake.git/internal/testkit]
        analytic:
          files: ["**/analytic/**"]
          list-mode: strict
          allow: [$gostd, gonum.org/v1/gonum, example.com/stocktake.git/analytic,
            example.com/stocktake.git/internal/numeric, example.com/stocktake.git/internal/testkit]
        simulators:
          files: ["**/internal/custom/**", "**/internal/network/**"]
          deny:
            - {pkg: example.com/stocktake.git/analytic, desc: a simulator never borrows a formula}
        # Imports point down: the leaves know nothing of what stands on them.
        leaves:
          files: ["**/internal/**", "!**/cmd/**", "!**/validation/**", "!**/analytic/**", "!$test"]
          deny:
            - {pkg: example.com/stocktake.git/scenarios, desc: the root internal packages are leaves}
            - {pkg: example.com/stocktake.git/validation, desc: the root internal packages are leaves}
            - {pkg: example.com/stocktake.git/cmd, desc: the root internal packages are leaves}
        scenarios:
          files: ["**/scenarios/**"]
          deny:
            - {pkg: example.com/stocktake.git/validation, desc: imports point down}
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
