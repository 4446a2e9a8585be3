package compressed

import (
	"slices"

	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// none is the origin of an entry that this rank's arrays do not hold.
const none = -1

// origins tell from which of the given values each stored one comes. The zero value is the identity.
type origins[I Index] struct {
	first []I // by stored entry

	// The values that are added to the first, in the order given.
	repeatAt []int // ascending
	repeat   []I
}

func (o *origins[I]) free() {
	mem.Free(o.first, o.repeat)
	mem.Free(o.repeatAt)
	*o = origins[I]{}
}

func (o *origins[I]) of(place int) I {
	if o.first == nil {
		return I(place)
	}
	return o.first[place]
}

// fill sets the stored values from the given ones.
func (o *origins[I]) fill(stored, given []float64, team *par.Team) {
	team.Chunks(len(stored), entriesAtOnce, func(_, lo, hi int) {
		if o.first == nil {
			copy(stored[lo:hi], given[lo:hi])
			return
		}
		gather(stored[lo:hi], given, o.first[lo:hi])
		k, _ := slices.BinarySearch(o.repeatAt, lo)
		for ; k < len(o.repeatAt) && o.repeatAt[k] < hi; k++ {
			stored[o.repeatAt[k]] += given[o.repeat[k]]
		}
	})
}

//go:generate go run ./gen -out gather_amd64.s -stubs gather_amd64.go -pkg compressed

// These do gather, on a list that is not empty, and with each value prefetch the one that ahead names. They are nil without a kernel.
var (
	gather32 func(to, from []float64, origins, ahead []int32)
	gather64 func(to, from []float64, origins, ahead []int64)
)

func gather[I Index](to, from []float64, origins []I) {
	// A mirror image lies in another line, far away, where the processor does not guess that it is needed.
	const ahead = 512
	if n := len(to) - ahead; n > 0 && gather32 != nil {
		switch list := any(&origins).(type) {
		case *[]int32:
			gather32(to[:n], from, *list, (*list)[ahead:len(to)])
		case *[]int64:
			gather64(to[:n], from, *list, (*list)[ahead:len(to)])
		}
		to, origins = to[n:], origins[n:]
	}
	for k, origin := range origins[:len(to)] {
		value := 0.0
		if uint(origin) < uint(len(from)) {
			value = from[origin]
		}
		to[k] = value
	}
}
