package reader

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// A table is a file of plain numbers, which does not say what they mean.
type table struct {
	values  []float64
	rows    []tableRow
	heading []byte // the last line of words above the numbers

	calculix     bool // each line is spaced as CalculiX does it
	commaInDoubt bool // each line could be one number with a comma in it
	emptyCell    int  // a line whose tabs differ from the first one's, or 0
}

type tableRow struct{ end, line int }

func (t *table) row(k int) []float64 {
	if k == 0 {
		return t.values[:t.rows[0].end]
	}
	return t.values[t.rows[k-1].end:t.rows[k].end]
}

func (t *table) errorf(row int, format string, args ...any) error {
	return refusal("line %d: %s", t.rows[row].line, fmt.Sprintf(format, args...))
}

var numberWithComma = regexp.MustCompile(`^\s*[+-]?((\d+|\d{1,3}(\.\d{3})+),\d+([eEdD][+-]?\d+)?|\d{1,3}(,\d{3})+\.\d*)\s*$`)

// readTable reads a file whose first line is current.
func readTable(in *text) (*table, error) {
	t := &table{calculix: true, commaInDoubt: true}
	var separator []byte
	var cut cutWatch
	var firstTabs int
	for more := true; more; more = in.next() {
		if len(t.rows) > 0 && startsPart(in.line) {
			return nil, in.errorf("%s starts a second part of the file: keep each matrix or load in a file of its own", quote(in.line))
		}
		if isComment(in.line) {
			continue
		}
		if len(t.rows) == 0 {
			separator = separatorOf(in.line)
		}
		cells := in.cells(separator)
		if len(cells) == 0 {
			continue
		}
		tabs := bytes.Count(bytes.TrimRight(in.line, " \t"), []byte("\t"))
		switch {
		case len(t.rows) == 0 && in.isHeading():
			t.heading = bytes.Clone(bytes.TrimSpace(in.line))
			continue
		case len(t.rows) == 0:
			firstTabs = tabs
		case tabs != firstTabs && separator == nil && t.emptyCell == 0:
			t.emptyCell = in.number
		}
		if err := t.addRow(in, cells, &cut); err != nil {
			return nil, err
		}
	}
	if len(t.rows) == 0 {
		return nil, refusal("the file has no line of numbers, and is in no format that this command reads")
	}
	return t, nil
}

func (t *table) addRow(in *text, cells [][]byte, cut *cutWatch) error {
	for _, cell := range cells {
		if len(cell) == 0 {
			return in.errorf("a cell of %s is empty: write a number in it", quote(in.line))
		}
		if cell[0] == '"' {
			return in.errorf("a quoted cell of %s is in parts: write numbers with a decimal point and no separators", quote(in.line))
		}
		value, err := in.real(cell)
		if err != nil {
			return err
		}
		t.values = append(t.values, value)
	}
	last := cells[len(cells)-1]
	if len(t.rows) == 0 && in.terminated && !bytes.ContainsRune(last, '.') {
		last = nil // it may be a header, which tells nothing of how values are written
	}
	t.rows = append(t.rows, tableRow{end: len(t.values), line: in.number})
	t.calculix = t.calculix && spacedAsCalculiX(in.line, cells)
	t.commaInDoubt = t.commaInDoubt && numberWithComma.Match(in.line)
	if last == nil {
		return nil
	}
	return cut.check(in, last)
}

// startsPart knows how Octave starts each variable, and Abaqus each load case.
func startsPart(line []byte) bool {
	return bytes.HasPrefix(line, []byte("# name: ")) || isAbaqusKeyword(line)
}

// lostNumber is what a spreadsheet or Fortran writes for a number that it cannot show.
var lostNumber = regexp.MustCompile(`^(#(N/A|[A-Z/0]+[!?]|#+[,;\t])|\*{3}[*\s,;]*[-+.]*\d[-+.\d*\s,;eEdD]*$)`)

// isComment knows the marks of NumPy and Octave, of MATLAB, and of Abaqus.
func isComment(line []byte) bool {
	line = bytes.TrimSpace(line)
	return (line[0] == '#' || line[0] == '%' || bytes.HasPrefix(line, []byte("**"))) && !lostNumber.Match(line)
}

// separatorOf returns what parts the cells of a line, or nil for white space. Commas do not if they
// leave blanks within a cell, as in "1 1 2,5".
func separatorOf(line []byte) []byte {
	if bytes.ContainsRune(line, ';') {
		return []byte(";")
	}
	for cell := range bytes.SplitSeq(line, []byte(",")) {
		if len(cell) == len(line) || len(bytes.Fields(bytes.Trim(cell, ` "`))) > 1 {
			return nil
		}
	}
	return []byte(",")
}

// cells splits the line, and drops quotes and the empty cells at its end. The result lasts until the next call.
func (in *text) cells(separator []byte) [][]byte {
	if separator == nil {
		in.fields()
	} else {
		in.words = slices.AppendSeq(in.words[:0], bytes.SplitSeq(in.line, separator))
	}
	count := 0
	for k, cell := range in.words {
		if cell = bytes.TrimSpace(cell); len(cell) > 1 && cell[0] == '"' && cell[len(cell)-1] == '"' {
			cell = bytes.TrimSpace(cell[1 : len(cell)-1])
		}
		if in.words[k] = cell; len(cell) > 0 {
			count = k + 1
		}
	}
	return in.words[:count]
}

var startsWithWord = regexp.MustCompile(`^[\s",;*]*[\pL\x{fffd}]`)

// isHeading tells a title or the columns' names from a line of numbers, even from a damaged one.
func (in *text) isHeading() bool {
	if !startsWithWord.Match(in.line) {
		return false
	}
	words, numbers := bytes.FieldsFunc(in.line, func(r rune) bool { return strings.ContainsRune(" \t,;\"", r) }), 0
	for _, word := range words {
		if _, err := in.real(word); err == nil {
			numbers++
		}
	}
	return 2*numbers < len(words)
}

// width returns the count of numbers on a line, which must be the same on all.
func (t *table) width() (int, error) {
	width := len(t.row(0))
	for k := range t.rows {
		if count := len(t.row(k)); count != width {
			return 0, t.errorf(k, "it has %d numbers, but line %d has %d", count, t.rows[0].line, width)
		}
	}
	return width, nil
}

func isWhole(value float64, least, most int) bool {
	return value == math.Trunc(value) && value >= float64(least) && value <= float64(most)
}

const maxIndex = math.MaxInt32 - 1

// checkWhole refuses the table unless the given columns hold whole numbers from least to most.
func (t *table) checkWhole(what string, least, most int, columns ...int) error {
	for k := range t.rows {
		for _, j := range columns {
			if value := t.row(k)[j]; !isWhole(value, least, most) {
				return t.errorf(k, "%v should be %s, a whole number from %d to %d", value, what, least, most)
			}
		}
	}
	return nil
}

// dense takes each line as a row. Zeros are not stored.
func (t *table) dense() (*Matrix, error) {
	width, err := t.width()
	if err != nil {
		return nil, err
	}
	if t.emptyCell > 0 {
		return nil, refusal("line %d: its tabs are not those of line %d, so a cell may be empty: write a number in each",
			t.emptyCell, t.rows[0].line)
	}
	m := &Matrix{Rows: len(t.rows), Cols: width, Format: "a dense table"}
	for k, value := range t.values {
		if value != 0 {
			m.put(k/width, k%width, value)
		}
	}
	return m, nil
}
