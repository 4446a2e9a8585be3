package kernel

import (
	"math"

	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Grade returns the exponent of a float32 that is not negative. That of 0 is 0.
func Grade(v float32) uint8 { return uint8(math.Float32bits(v) >> 23) }

// ScaleRow sets scaled[n*stride] to own values[n] scale[cols[n]], and grades[n] to the Grade of its square.
// It returns the sum of their sizes.
func ScaleRow(scaled []float32, stride int, grades []uint8, cols []int32, values, scale []float64, own float64) (sum float32) {
	if len(cols) == 0 {
		return 0
	}
	scaled, grades, values = scaled[:(len(cols)-1)*stride+1], grades[:len(cols)], values[:len(cols)]
	if vector.scaleRow != nil {
		return vector.scaleRow(scaled, stride, grades, cols, values, scale, own)
	}
	for n, j := range cols {
		v := float32(own * values[n] * scale[j])
		scaled[n*stride], grades[n] = v, Grade(v*v)
		sum += max(v, -v)
	}
	return sum
}

// RoundTo16 rounds the values, whose sizes are at most the given one, to 16 bits. That nearly halves the memory
// that a product reads. It does nothing if there is no room. Set then needs Widen, or a Draft.
func (m *Slices) RoundTo16(team *par.Team, largest float32) {
	const (
		chunk = 1 << 19 // a huge page
		top   = math.MaxInt16 - 16
	)
	short, err := mem.Scratch[int16](len(m.val))
	if err != nil || len(short) == 0 {
		return
	}
	team.Chunks(len(short), chunk, func(_, lo, hi int) {
		roundTo16(short[lo:hi], m.val[lo:hi], top/largest)
		mem.Discard(m.val[lo:hi])
	})
	mem.Free(m.val)
	m.val, m.short, m.unit = nil, short, largest/top
}

func roundTo16(short []int16, val []float32, factor float32) {
	if vector.roundTo16 != nil {
		vector.roundTo16(short, val, factor)
		return
	}
	for k, v := range val {
		short[k] = int16(math.RoundToEven(float64(min(max(v*factor, math.MinInt16), math.MaxInt16))))
	}
}

// Range returns the largest size that a rounded matrix holds, or 0 if it is not rounded.
func (m *Slices) Range() float32 {
	if m.short == nil {
		return 0
	}
	return m.unit * math.MaxInt16
}

// Draft makes d a zero float32 copy of rows lo to hi of a rounded matrix, to be Set and then committed. So new values need
// no second matrix. Each bound is a multiple of Window, or the end.
func (m *Slices) Draft(d *Slices, lo, hi int) {
	first, end := m.termStart[lo/sliceRows], m.termStart[(hi+sliceRows-1)/sliceRows]
	d.val = append(d.val[:0], make([]float32, (end-first)*sliceRows)...)
	*d = Slices{termStart: m.termStart, indexStart: m.indexStart, index: m.index, place: m.place, val: d.val, firstTerm: first}
}

// Commit rounds a Draft into the matrix. A value past the Range is cut off.
func (m *Slices) Commit(d *Slices) {
	roundTo16(m.short[d.firstTerm*sliceRows:][:len(d.val)], d.val, 1/m.unit)
}

// Widen makes a rounded matrix a zero one of float32 again.
func (m *Slices) Widen() (err error) {
	if m.val == nil {
		mem.Free(m.short)
		m.short = nil
		m.val, err = mem.Alloc[float32](m.termStart[len(m.termStart)-1] * sliceRows)
	}
	return err
}
