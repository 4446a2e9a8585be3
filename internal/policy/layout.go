package policy

// Work is the size of a factorization. With Symmetric, the factors count one triangle.
type Work struct {
	Equations, Stored int // the entries of A
	Symmetric         bool
	FactorSize
}

type rates struct{ fixed, perRow, perStored, perEntry, perFlop float64 }

func (r rates) time(w Work) float64 {
	return r.fixed + r.perRow*float64(w.Equations) + r.perStored*float64(w.Stored) + r.perEntry*w.Entries + r.perFlop*w.Flops
}

// InBand returns the time of a step with the factors in a band or a profile.
func (w Work) InBand() float64 {
	if w.Symmetric {
		return bandRates.time(w)
	}
	return bandLURates.time(w)
}

// InColumns returns the time of a step with the factors in sparse columns.
func (w Work) InColumns() float64 {
	if !w.Symmetric { // an entry of a symmetric matrix is substituted twice
		w.Entries /= 2
	}
	return columnsRates.time(w)
}

// InFronts returns the time of a step by the multifrontal method.
func (w Work) InFronts() float64 { return frontsRates.time(w) }

// WithTriangle returns the work on the same matrix, for factors that have triangles of the given size.
func (w Work) WithTriangle(size FactorSize) Work {
	if w.FactorSize = size; !w.Symmetric {
		w.FactorSize = FactorSize{2 * size.Flops, 2 * size.Entries}
	}
	return w
}

// BandIsNarrow reports whether a band is too quick for an ordering to be worth seeking, even one that caused no fill.
func (w Work) BandIsNarrow() bool {
	entries := float64(w.Stored+w.Equations) / 2
	best := w.WithTriangle(FactorSize{entries * entries / float64(w.Equations), entries})
	return w.InBand() <= bandMargin*min(best.InColumns(), best.InFronts())
}

// IsScattered reports whether a band, where it lies, loses to copying the matrix into rows and renumbering those.
func (w Work) IsScattered(renumbered Work) bool {
	return w.InBand() > scatterMargin*(renumbered.InBand()+copyRates.time(w))
}

// MayBeScattered reports whether that is worth finding out.
func (w Work) MayBeScattered() bool {
	return w.Equations <= SmallSystem && w.Stored <= LightEntries && w.IsScattered(w.WithTriangle(FactorSize{}))
}

// MarkowitzBudget returns how many entries that method may visit before it gives way to the fronts: 0 if it does not suit.
// mirrored is the share of the entries whose mirrors are stored.
func MarkowitzBudget(equations, stored int, mirrored float64) int {
	switch {
	case stored > min(LightEntries, markowitzRow*equations):
		return 0
	case mirrored > meshMirrored:
		return meshVisits * stored
	}
	return markowitzVisits * stored
}
