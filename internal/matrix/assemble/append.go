package assemble

import "github.com/fei-go/fei-go/internal/matrix/rank"

// appendRows is writeRows for the sums into rows that are growing. A scan needs no order, so a short row takes its new
// columns in a tail, each once, and is sorted only when it is read.
func (a *Rows) appendRows(b *Block) (int, error) {
	n := len(b.Cols)
	places, ownPlaces := a.scan.places[:n], a.scan.ownPlaces[:0]
	for k, row := range b.Rows {
		i := int(row) - b.First
		if uint(i) >= uint(a.Len()) {
			continue
		}
		var cols []int32
		var vals []float64
		s := a.arena.slotOf(i)
		if s != nil {
			cols, vals = a.arena.entries(s, s.length)
		} else {
			cols, vals = a.packed.Row(i)
		}
		values := b.Flat[k*n:][:n]
		if len(cols)+n > rank.Longest {
			if _, err := a.writeRows(&Block{Rows: b.Rows[k : k+1], Cols: b.Cols, First: b.First, Flat: values}, false); err != nil {
				return k, err
			}
			continue
		}
		if missing := kernels.scan(&places[0], cols, b.Cols); missing > 0 {
			if len(ownPlaces) == 0 {
				ownPlaces = ownPlaces[:n]
				kernels.scan(&ownPlaces[0], b.Cols, b.Cols)
			}
			if s == nil || s.length+missing > s.room {
				var err error
				if s, err = a.moveWithTail(i, s, cols, vals, max(len(cols)+missing, likelyLength(n))); err != nil {
					return k, err
				}
			}
			cols, vals = a.arena.entries(s, s.room)
			s.length = appendMissing(cols, vals, s.length, b.Cols, places, ownPlaces)
			a.pattern++
		}
		for j, place := range places {
			vals[place] += values[j]
		}
	}
	return len(b.Rows), nil
}

// likelyLength is what the elements of n unknowns around a node are likely to fill, and saves the first few moves.
func likelyLength(n int) int { return min(3*n-1, n+32) }

func (a *Rows) moveWithTail(i int, s *slot, cols []int32, vals []float64, room int) (*slot, error) {
	sorted := len(cols)
	if s != nil {
		sorted = s.sorted
	}
	s, err := a.arena.move(i, a.Len(), cols, vals, room)
	if err == nil {
		s.sorted = sorted
	}
	return s, err
}

// appendMissing gives a place and a zero to each wanted column that a row of that length lacks, and returns the new
// length. ownPlaces tell where each of them first comes among the wanted.
func appendMissing(cols []int32, vals []float64, length int, wanted, places, ownPlaces []int32) int {
	missing := int32(length)
	for k, place := range places {
		if place != missing {
			continue
		}
		if first := int(ownPlaces[k]); first < k {
			places[k] = places[first]
		} else {
			cols[length], vals[length], places[k] = wanted[k], 0, int32(length)
			length++
		}
	}
	return length
}

// scanSpace is the scratch space of appendRows and sortTail.
type scanSpace struct {
	places, ownPlaces [rank.Longest]int32
	row               rank.Row
	vals              [rank.Longest]float64
}

// sortTail sorts a row that appendRows has extended.
func (a *Rows) sortTail(s *slot) {
	cols, vals := a.arena.entries(s, s.length)
	copy(a.scan.row.Cols[:], cols)
	copy(a.scan.vals[:], vals)
	ranks, _ := a.scan.row.Ranks(len(cols))
	for k, place := range ranks {
		cols[place], vals[place] = a.scan.row.Cols[k], a.scan.vals[k]
	}
	s.sorted = s.length
}
