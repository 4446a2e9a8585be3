package mixed

import (
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/sys/comm"
)

// A code may write the rows of its pressures with either sign, and at any scale. What no such choice changes is the
// sign of aᵢⱼ aⱼᵢ / (aᵢᵢ aⱼⱼ). It is negative between a pressure and a displacement, and positive within each block.

// link is an entry of an owned row, with that sign.
type link struct {
	row, place int32
	sign       int32 // 0 if the entry or its mirror is rounding error
}

// skewed returns the equations whose links set them against the main block, or nil if there is no such field. Collective.
func (f *finder) skewed(fields []int32) func(i int) bool {
	if f.symmetric {
		return nil
	}
	stiff := func(i int) bool { return f.Diagonal[i] != 0 && f.coupled(i) }
	sample := f.sample(stiff)
	if len(fields) > 1 {
		return f.skewedField(fields, f.links(sample, sampleLinks))
	}
	// A pressure has more links to the other block than within its own, and a displacement fewer.
	if drawn := f.links(sample, sampleLinks); !f.standApart(drawn) || f.frustrated(drawn) {
		return nil
	}
	links := f.links(f.where(stiff), rowLinks)
	sides := f.sides(links)
	// Convection makes links negative too, but no two sides explain those.
	conflicts := 0
	for _, l := range links {
		if l.sign*sides[l.row]*sides[l.place] < 0 {
			conflicts++
		}
	}
	if comm.Reduce(f.Comm, 20*conflicts-len(links), comm.Sum) > 0 {
		return nil
	}
	return func(i int) bool { return sides[i] < 0 }
}

// sampleLinks and rowLinks are how many are drawn from a row of the sample, and from every row.
const sampleLinks, rowLinks = 48, 5

// sides returns, by place, 1 for the main block and -1 for the other. The links within a rank join its rows into sets
// with two sides each. Which side is which goes by the balance of those rows' links, and by the other ranks' sets. Collective.
func (f *finder) sides(links []link) []int32 {
	rounds := min(2*f.Comm.Size()-1, 5)
	sets, owned := newTwoSidedSets(f.Owned()), f.Owned()
	var crossing []link
	inner := slices.Repeat([]int32{2}, owned+len(f.Halo.Ghosts)) // the main block is the larger, so a row in doubt goes there
	for _, l := range links {
		if int(l.place) >= owned {
			crossing = append(crossing, l)
		} else if l.sign != 0 {
			sets.join(l.row, l.place, l.sign)
			inner[l.row] += l.sign
		}
	}
	clear(inner[owned:])
	sides := slices.Repeat([]int32{1}, len(inner))
	for round := range rounds {
		votes := slices.Clone(inner)
		for _, l := range crossing {
			votes[l.row] += l.sign * sides[l.place]
			if round > 0 {
				votes[l.place] += l.sign * sides[l.row]
			}
		}
		dist.Return(f.Halo, votes[owned:], 1, func(i int, more []int32) { votes[i] += more[0] })
		sides = dist.ByPlace(f.Halo, sets.orient(votes[:owned]))
	}
	return sides
}

// twoSidedSets are disjoint sets in which each member knows whether it is on the side of its parent.
type twoSidedSets struct{ parent, side []int32 }

func newTwoSidedSets(n int) twoSidedSets {
	s := twoSidedSets{make([]int32, n), slices.Repeat([]int32{1}, n)}
	for i := range s.parent {
		s.parent[i] = int32(i)
	}
	return s
}

// find returns the root of a member's set, and 1 if it is on that root's side or else -1. It halves the path.
func (s twoSidedSets) find(i int32) (root, side int32) {
	for side = 1; s.parent[i] != i; i = s.parent[i] {
		parent := s.parent[i]
		s.parent[i], s.side[i] = s.parent[parent], s.side[i]*s.side[parent]
		side *= s.side[i]
	}
	return i, side
}

func (s twoSidedSets) join(i, j, sign int32) {
	first, firstSide := s.find(i)
	second, secondSide := s.find(j)
	if first != second {
		s.parent[max(first, second)], s.side[max(first, second)] = min(first, second), sign*firstSide*secondSide
	}
}

// orient returns the side of each member, where 1 is the side that the votes of its set favour.
func (s twoSidedSets) orient(votes []int32) []int32 {
	totals, sides := make([]int, len(votes)), make([]int32, len(votes))
	for i, vote := range votes {
		root, side := s.find(int32(i))
		totals[root] += int(side * vote)
	}
	for i := range sides {
		root, side := s.find(int32(i))
		if totals[root] < 0 {
			side = -side
		}
		sides[i] = side
	}
	return sides
}

// standApart reports whether a minority of a sample's rows, but not a trace, has mostly negative links. Collective.
func (f *finder) standApart(links []link) bool {
	var rows struct{ Apart, All int }
	for own := range slices.Chunk(links, sampleLinks) {
		var balance int32
		for _, l := range own {
			balance += l.sign
		}
		if balance < 0 {
			rows.Apart++
		}
		rows.All++
	}
	rows = comm.ReduceRecord(f.Comm, rows, comm.Sum)
	return 100*rows.Apart > rows.All && 2*rows.Apart < rows.All
}

// frustrated reports whether too many triangles of a sample's links have signs whose product is negative. Two sides leave
// a conflict in each, so the pass over all rows would find twice as many as it allows. Collective.
func (f *finder) frustrated(links []link) bool {
	var triangles struct{ Negative, All int }
	for k := 1; k < len(links); k++ {
		l, m := links[k-1], links[k]
		if l.row != m.row || l.sign*m.sign == 0 || int(max(l.place, m.place)) >= f.Owned() || l.place == m.place {
			continue
		}
		i, j := int(l.place), int(m.place)
		if third := linkSign(f.Local.At(i, f.First()+j) / f.Diagonal[i] * f.Local.At(j, f.First()+i) / f.Diagonal[j]); third != 0 {
			triangles.All++
			if l.sign*m.sign*third < 0 {
				triangles.Negative++
			}
		}
	}
	triangles = comm.ReduceRecord(f.Comm, triangles, comm.Sum)
	return triangles.All >= 100 && 10*triangles.Negative > 3*triangles.All
}

// noise is a product aᵢⱼ aⱼᵢ / (aᵢᵢ aⱼⱼ) that is rounding error.
const noise = 1e-24

func linkSign(product float64) int32 {
	if !dense.Finite(product) || math.Abs(product) < noise {
		return 0
	}
	return int32(math.Copysign(1, product))
}

// skewedField returns the field with the most negative links to others. Of two that face each other, it is the smaller.
// Collective.
func (f *finder) skewedField(fields []int32, links []link) func(i int) bool {
	field := dist.ByPlace(f.Halo, f.field)
	against := make([]float64, len(fields))
	for _, l := range links {
		if own, other := field[l.row], field[l.place]; own != other {
			against[slices.Index(fields, own)] -= float64(l.sign)
			against[slices.Index(fields, other)] -= float64(l.sign)
		}
	}
	f.Comm.AllReduce(against, comm.Sum)
	most := slices.Max(against)
	if most <= 0 {
		return nil
	}
	var best int32
	fewest := math.MaxInt
	for k, candidate := range fields {
		if size := f.count(func(i int) bool { return field[i] == candidate }); against[k] == most && size < fewest {
			best, fewest = candidate, size
		}
	}
	return func(i int) bool { return field[i] == best }
}

// links draws entries from each listed row at random, and looks up their mirrors. Collective.
func (f *finder) links(rows []int32, each int) []link {
	const tries = 16 // the draws that may meet only noise
	type query struct {
		link     int
		row, col int32   // global
		ratio    float64 // aᵢⱼ / aᵢᵢ
	}
	type answer struct {
		link int
		sign int32
	}
	first, owned, at := int32(f.First()), int32(f.Owned()), f.Places(f.Halo)
	diagonal := f.Diagonal
	if f.Comm.Size() > 1 {
		diagonal = dist.ByPlace(f.Halo, diagonal)
	}
	sign := func(q query) int32 {
		if q.row == q.col {
			return 0
		}
		j := int(q.col - first)
		return linkSign(q.ratio * f.Local.At(j, int(q.row)) / f.Diagonal[j])
	}
	draw := func(k int) query {
		i := rows[k/each]
		cols, vals := f.Local.Row(int(i))
		entry := k % each
		if len(cols) <= each && entry >= len(cols) {
			return query{k, first + i, first + i, 0}
		}
		for try := 0; try < tries && len(cols) > each; try++ {
			entry = int(dense.Scramble((uint64(first+i)*sampleLinks+uint64(k%each))*tries+uint64(try)) % uint64(len(cols)))
			if j, v := cols[entry], vals[entry]; j != first+i && math.Abs(v/f.Diagonal[i]*v) > noise*math.Abs(diagonal[at.Of(j)]) {
				break
			}
		}
		return query{k, first + i, cols[entry], vals[entry] / f.Diagonal[i]}
	}

	links := make([]link, len(rows)*each)
	f.team.Chunks(len(links), rowChunk*each, func(_, lo, hi int) {
		for k := lo; k < hi; k++ {
			q := draw(k)
			links[k] = link{row: q.row - first, place: int32(at.Of(q.col))}
			if links[k].place < owned {
				links[k].sign = sign(q)
			}
		}
	})
	queries, answers := make([][]query, f.Comm.Size()), make([][]answer, f.Comm.Size())
	for k, l := range links {
		if l.place >= owned {
			q := draw(k)
			queries[f.Owner(int(q.col))] = append(queries[f.Owner(int(q.col))], q)
		}
	}
	for rank, asked := range comm.Deliver(f.Comm, queries) {
		for _, q := range asked {
			answers[rank] = append(answers[rank], answer{q.link, sign(q)})
		}
	}
	for _, a := range slices.Concat(comm.Deliver(f.Comm, answers)...) {
		links[a.link].sign = a.sign
	}
	return links
}
