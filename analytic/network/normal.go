package network

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
)

// farTail is where the normal's repeated integrals are better had from a continued fraction.
const farTail = 4

// moments are P(V > 0), E(V⁺) and E(V⁺)²/2 of some V. Each is the integral of the one before.
type moments [3]float64

// tailRatios returns, for z from farTail on, the ratio of each of the moments of Z − z to the
// one before, and of the first to the density. It is Laplace's continued fraction.
func tailRatios(z float64) (ratios moments) {
	ratio := 0.0
	for n := 12 + int(640/(z*z)); n >= 0; n-- {
		if ratio = 1 / (z + float64(n+1)*ratio); n < len(ratios) {
			ratios[n] = ratio
		}
	}
	return ratios
}

// normalMoments returns those of X − y and of y − X, where X is normal and y is gap above its mean.
func normalMoments(gap, sd float64) (over, under moments) {
	var far moments
	if z := math.Abs(gap) / sd; z < farTail {
		tail := numeric.NormalCDF(-z)
		loss := numeric.NormalPDF(z) - z*tail
		far = moments{tail, sd * loss, sd * sd * (tail - z*loss) / 2}
	} else if z < 38 { // beyond that the density underflows
		ratios := tailRatios(z)
		far[0] = numeric.NormalPDF(z) * ratios[0]
		far[1] = far[0] * sd * ratios[1]
		far[2] = far[1] * sd * ratios[2]
	}
	near := moments{1 - far[0], math.Abs(gap) + far[1], (gap*gap+sd*sd)/2 - far[2]}
	if gap < 0 {
		return near, far
	}
	return far, near
}

// overtaken is P(y < X ≤ y + E), where E is an independent exponential with mean lift.
func overtaken(gap, sd, lift float64) float64 {
	switch {
	case lift == 0, sd == 0 && gap >= 0:
		return 0
	case sd == 0:
		return math.Exp(gap / lift)
	}
	z, k := gap/sd, sd/lift
	if z+k < farTail {
		return math.Exp(k*(z+k/2)) * numeric.NormalCDF(-z-k)
	}
	return numeric.NormalPDF(z) * tailRatios(z + k)[0]
}
