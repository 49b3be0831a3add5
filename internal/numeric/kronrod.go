package numeric

// Node is a point of a quadrature rule on [−1, 1].
type Node struct{ At, Weight, GaussWeight float64 }

// Kronrod is the 15-point rule from left to right, with the 7-point rule of Gauss within it.
var Kronrod = func() (rule [15]Node) {
	for i, n := range [8]Node{
		{0.9914553711208126, 0.022935322010529224, 0}, {0.9491079123427585, 0.06309209262997856, 0.1294849661688697},
		{0.8648644233597691, 0.10479001032225019, 0}, {0.7415311855993945, 0.14065325971552592, 0.27970539148927664},
		{0.5860872354676911, 0.1690047266392679, 0}, {0.4058451513773972, 0.19035057806478542, 0.3818300505051189},
		{0.20778495500789848, 0.20443294007529889, 0}, {0, 0.20948214108472782, 0.4179591836734694},
	} {
		rule[i], rule[14-i] = Node{-n.At, n.Weight, n.GaussWeight}, n
	}
	return rule
}()
