package chains

import (
	"slices"
	"strings"

	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// chainAlternatives lists the policies for a chain with steady demand. The
// first is the plainest, against which gains are counted.
func chainAlternatives(buyers int) []quantity.Alternative {
	if buyers == 1 {
		return []quantity.Alternative{
			inModel("consignment", "lot-for-lot", "{solve: joint, early: 0, late: 1}"),
			inModel("consignment", "equal-size", "{solve: joint, early: 0}"),
			inModel("consignment", "consignment", "{solve: joint, late: 0}"),
			inModel("consignment", "generalised", "{solve: joint}"),
			inModel("geometric", "hill", "{solve: joint}"),
			inModel("consignment", "nash-batch", "{solve: nash-batch}"),
			inModel("consignment", "nash-size", "{solve: nash-size}"),
			inModel("geometric", "hill-nash", "{solve: nash}"),
			inModel("geometric", "stackelberg", "{solve: stackelberg}"),
		}
	}
	oneEach := "[1" + strings.Repeat(", 1", buyers-1) + "]"
	return []quantity.Alternative{
		inModel("common-cycle", "lot-for-lot", "{solve: joint, shipments: "+oneEach+"}"),
		inModel("common-cycle", "consignment", "{solve: joint}"),
		inModel("common-cycle", "sequential", "{solve: sequential}"),
		inModel("common-cycle", "sequential-integer", "{solve: sequential-integer}"),
		inModel("geometric", "buyer-controlled", "{solve: stackelberg, early: 0}"),
		inModel("geometric", "stackelberg", "{solve: stackelberg}"),
	}
}

func inModel(model, name, policy string) quantity.Alternative {
	a := quantity.AlternativePolicy(name, policy)
	a.Settings = slices.Insert(a.Settings, 0, scenarios.Setting{Key: "model", Value: model})
	return a
}
