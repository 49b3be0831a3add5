// Package optimize finds the decisions that make a cost least. It knows no
// model: it sees axes, and a cost at each point. Both of its searches are heuristics,
// and can miss a minimum that is narrower than their scans.
//
// [Global] is for a cost that can be computed almost exactly, and that may have kinks,
// jumps, infeasible regions and many local minima. It chooses a method by the decisions
// (searcher.go):
//
//   - One decision gets a global line search (profile.go). That scans the range (scale.go),
//     narrows each local minimum (bracket.go), bisects what may hide another (subdivide.go,
//     pieces.go), and bounds the error of the best (errorbounds.go, differences.go, noise.go).
//   - Several real decisions get Newton's method from several starts (multistart.go,
//     starts.go, newton.go, certify.go). If the cost proves not to be smooth, they get
//     nested line searches or, where those are too many, the simplex method (neldermead.go).
//     On constraints that are known as formulas, Newton's method goes on along them (constraints.go).
//   - Whole decisions get nested line searches around the real ones or, where those are too
//     many, a coordinate search (coordinate.go). If each call is costly, they get a compass search (costly.go).
//
// [SecondOpinion] then tries to better that result by other means (opinion.go, evolution.go).
//
// [Noisy] is for a cost that only a random simulation can measure. It runs a direct search
// (direct.go) on common random numbers (pass.go), and tests the answer on fresh ones (confirm.go).
// [Contest] holds a claimed decision against that answer.
//
// Where the comment on a constant gives its purpose and no derivation, its size is a matter
// of judgement. Hold any change against the tests' problems, with their -seeds flag.
package optimize
