package policy

import "math"

// Lag lets multigrid keep the coarse levels of earlier values, for as long as that costs fewer iterations than new ones
// would. The zero value knows no solve, and allows nothing. It is the same on all ranks.
type Lag struct {
	Active  bool
	Refused bool // for this pattern

	usual    int     // the most iterations that a solve or a probe took while the coarse levels were new
	probe    int     // those of the last such probe, which new levels for the same values do not repeat
	lost     int     // the iterations beyond those, since then
	contrast float64 // of the present values
	failed   float64 // the last contrast that was too much, or 0
}

// Possible reports whether any new values would be allowed to keep the coarse levels.
func (l *Lag) Possible() bool { return !l.Refused && l.usual > 0 && !l.Spent() }

// Allows reports whether to keep coarse levels whose stiffness is off by the given factor in one place against another.
// That multiplies the condition at most, and so the iterations by its root.
func (l *Lag) Allows(contrast float64) bool {
	l.contrast = contrast
	if !l.Possible() || l.failed > 0 && contrast > math.Sqrt(l.failed) {
		return false
	}
	return contrast <= slightContrast || (1+spareLaneCost)*float64(l.usual)*(math.Sqrt(contrast)-1) <= SpareIterations
}

// Begin notes whether a set-up has kept the coarse levels.
func (l *Lag) Begin(active bool) {
	if l.Active = active; !active {
		l.usual, l.lost = l.probe, 0
	}
}

// Record notes the iterations of a success.
func (l *Lag) Record(iterations int) {
	if l.Active {
		l.lost += max(0, iterations-l.usual)
	} else {
		l.usual = max(l.usual, iterations)
	}
}

// RecordProbe is Record for a probe, which comes before the solves of its values.
func (l *Lag) RecordProbe(iterations int) {
	if !l.Active {
		l.usual, l.probe = 0, iterations
	}
	l.Record(iterations)
}

// Spent reports whether the iterations lost so far would have paid for new coarse levels.
func (l *Lag) Spent() bool { return l.lost > SpareIterations }

// MostIterations are those after which a solve gives the old coarse levels up. Its probe must then start again.
func (l *Lag) MostIterations() int { return l.usual + l.usual/2 + SpareIterations }

// Fail notes that it has. If the contrast gave no warning, as with a new mass or a flow that has turned, it never will.
func (l *Lag) Fail() {
	l.Refused, l.failed = l.Refused || l.contrast <= slightContrast, l.contrast
	l.Begin(false)
}
