package description

// Fault blames one key of a description: for a formula that cannot be followed, a run
// that could not go on, or a policy that is infeasible.
type Fault struct {
	Key    string // in the file
	Reason string
	// Infeasible marks a policy that breaks a requirement.
	Infeasible bool
	// Unfinished marks a run that met a limit of the simulator. Its result is unknown, and
	// nothing need be wrong with the policy.
	Unfinished bool
}

func (f *Fault) Error() string { return f.Key + ": " + f.Reason }
