//go:build ignore

// Generate writes generated-sales.csv: two years of weekly sales that never
// happened, for a steady item, a lumpy one and a slow one.
package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/stat/distuv"
)

func main() {
	source := rand.NewPCG(1, 1)
	steady := distuv.Normal{Mu: 120, Sigma: 18, Src: source}
	lumpy := distuv.Gamma{Alpha: 0.8, Beta: 0.02, Src: source}
	slow := distuv.Poisson{Lambda: 0.6, Src: source}
	fmt.Println("date,item,quantity")
	for week := range 104 {
		date := time.Date(2024, 1, 1+7*week, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		fmt.Printf("%s,steady,%g\n%[1]s,lumpy,%[3]g\n%[1]s,slow,%[4]g\n", date, math.Round(steady.Rand()), math.Round(lumpy.Rand()), slow.Rand())
	}
}
