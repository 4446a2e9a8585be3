package assemble

import "slices"

// search finds a call's columns in a row, and remembers what the next call is likely to need.
type search struct {
	places []int32 // where each column of the last call lay in its row

	cols, distinct []int32 // the last list that was sorted, and its distinct columns, ascending
}

// locate sets places[k] to the place of cols[k] in stored, and reports whether all are there.
//
// It tries two guesses before it bisects. The rows of a node have one pattern, so the last call's
// places are usually right; and the columns of a node are neighbours.
func (s *search) locate(stored, cols []int32) bool {
	if len(s.places) < len(cols) {
		s.places = make([]int32, len(cols))
	}
	places := s.places[:len(cols)]
	k := 0
	for k < len(cols) && holds(stored, int(places[k]), cols[k]) {
		k++
	}
	for place := -1; k < len(cols); k++ {
		if place++; !holds(stored, place, cols[k]) {
			if place = bisect(stored, cols[k]); !holds(stored, place, cols[k]) {
				return false
			}
		}
		places[k] = int32(place)
	}
	return true
}

func holds(stored []int32, place int, col int32) bool {
	return uint(place) < uint(len(stored)) && stored[place] == col
}

// bisect returns the place of col in stored, if it is there. No branch depends on the data, so the
// processor overlaps one search with the next.
func bisect(stored []int32, col int32) int {
	place := 0
	for n := len(stored); n > 1; {
		half := n >> 1
		place += half &^ int((col-stored[place+half])>>31)
		n -= half
	}
	return place
}

// sorted returns the distinct columns of cols, ascending. An element's rows share one sort.
func (s *search) sorted(cols []int32) []int32 {
	if !slices.Equal(s.cols, cols) {
		s.cols = append(s.cols[:0], cols...)
		s.distinct = append(s.distinct[:0], cols...)
		slices.Sort(s.distinct)
		s.distinct = slices.Compact(s.distinct)
	}
	return s.distinct
}
