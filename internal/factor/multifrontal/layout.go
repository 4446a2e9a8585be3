package multifrontal

// sweepLayout places the fronts' vectors in one array, counted in unknowns. First come the entries
// kept between the sweeps; then the vectors that pass between threads; then two stacks for
// each thread, used as the fronts' own stacks are.
type sweepLayout struct {
	offsets      []sweepOffsets // by supernode
	kept, common int            // the ends of the first two parts
	stack        int            // the length of each
}

type sweepOffsets struct {
	kept  int // its own positions, unless delays gave it more pivots than those
	local int // within the array for a shared supernode, and otherwise within its stack
}

func (l *sweepLayout) length(threads int) int { return l.stackStart(threads, false) }

func (l *sweepLayout) stackStart(worker int, deep bool) int {
	if deep {
		return l.common + (2*worker+1)*l.stack
	}
	return l.common + 2*worker*l.stack
}

func (f *factors[T]) planSweeps(threads int) {
	if f.sweepPlan == nil || f.sweepPlan.threads != threads {
		f.sweepPlan, f.sweep = f.newSchedule(sweeping, threads, nil), sweepLayout{}
	}
}

func (f *factors[T]) layOutSweeps() {
	l := sweepLayout{offsets: make([]sweepOffsets, len(f.fronts))}
	l.kept = len(f.cols.perm)
	for s, node := range f.supernodes {
		l.offsets[s].kept = node.first
		if f.fronts[s].Eliminated > node.pivots {
			l.offsets[s].kept = l.kept
			l.kept += f.fronts[s].Eliminated
		}
	}
	l.common = l.kept
	// A front's children go on the other stack, above what waits there; their own children can use
	// the front's place, which is filled only after they are gone.
	otherHeight := make([]int, len(f.fronts))
	for s := len(f.fronts) - 1; s >= 0; s-- {
		height, ownHeight := otherHeight[s], l.offsets[s].local
		if f.sweepPlan.shared[s] {
			l.offsets[s].local, height, ownHeight = l.common, 0, 0
			l.common += f.fronts[s].Size
		}
		for _, child := range f.children(&f.supernodes[s]) {
			if !f.sweepPlan.shared[child] {
				l.offsets[child].local, otherHeight[child] = height, ownHeight
				height += f.fronts[child].Size
			}
		}
		l.stack = max(l.stack, height+8) // the margin keeps threads off each other's cache lines
	}
	f.sweep = l
}
