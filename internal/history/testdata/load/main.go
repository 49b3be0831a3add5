// Load prints a scenario's demand history. Of this module, it imports only scenarios.
package main

import (
	"fmt"
	"log"
	"os"

	"example.com/stocktake.git/scenarios"
)

func main() {
	all, err := scenarios.Load(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(all[0].Buyers[0].History)
}
