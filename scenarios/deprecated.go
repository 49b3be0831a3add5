package scenarios

import (
	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/scenarios/internal/released"
)

// Custom returns the model that a custom scenario describes, and otherwise nil.
//
// Deprecated: Its type is this module's own. To run the model, use package sim/custom.
// To tell whether a scenario has one, compare its Model with "custom".
func (s *Scenario) Custom() *released.Instance {
	if instance := description.Of(s); instance != nil {
		return released.InstanceOf(instance)
	}
	return nil
}
