package main

import (
	"context"
	_ "embed"
	"fmt"
	"math"
	"strconv"
	"time"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/sealed"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim/custom"
)

//go:embed queue.py
var scipyQueue string

// raceChain times building and solving one Markov chain against SciPy, which is told its transitions. It fails
// unless they find the same mean stock to 1e-9.
func raceChain(ctx context.Context, python string, rounds int) (string, error) {
	repeats := 10 * rounds
	var peer, peerStock float64
	if err := runPython(ctx, python, scipyQueue, strconv.Itoa(repeats), &peer, &peerStock); err != nil {
		return "", err
	}
	all, err := scenarios.Builtin("queue-with-stock")
	if err != nil {
		return "", err
	}
	simulator, err := custom.New(all[0])
	if err != nil {
		return "", err
	}
	engine, values := sealed.Open(simulator), description.Of(all[0]).Values
	var outcome simulation.Outcome
	own := math.Inf(1)
	for range repeats {
		start := time.Now()
		if err := engine.SolveChain(ctx, values, simulation.Options{}, &outcome); err != nil {
			return "", err
		}
		own = min(own, time.Since(start).Seconds())
	}
	for _, measure := range engine.Measures().All {
		if stock := measure.Of(outcome.Totals); measure.Name == "state.k.mean" && math.Abs(stock/peerStock-1) > 1e-9 {
			return "", fmt.Errorf("queue-with-stock: stocktake found a stock of %v, and SciPy %v", stock, peerStock)
		}
	}
	const format = "The %d states of queue-with-stock take %.1f ms, and %.1f ms in SciPy: %.1f times as long."
	return fmt.Sprintf(format, outcome.Chain.States, 1e3*own, 1e3*peer, peer/own), nil
}
