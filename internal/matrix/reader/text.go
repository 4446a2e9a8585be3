package reader

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/fei-go/fei-go/internal/sys/fault"
)

// maxLineLength allows for a vector of millions of values on one line, as OpenSees's printB writes it.
const maxLineLength = 1 << 27

// text hands out the lines of a file that are not blank, and parses the numbers on them.
type text struct {
	scanner    *bufio.Scanner
	line       []byte
	number     int  // of line, from 1
	terminated bool // line ends in a line break
	searched   int  // bytes of the next line that are known to hold no line break
	err        error
	words      [][]byte
}

func newText(r io.Reader) *text {
	in := &text{scanner: bufio.NewScanner(r)}
	in.scanner.Buffer(make([]byte, bufferSize), maxLineLength)
	in.scanner.Split(in.splitLine)
	return in
}

// splitLine ends a line at LF, CR LF or CR.
func (in *text) splitLine(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := in.searched
	for end < len(data) && data[end] != '\n' && data[end] != '\r' {
		end++
	}
	if len(data) == 0 || !atEOF && end+1 >= len(data) {
		in.searched = end
		return 0, nil, nil // the line break, or its second half, may be yet to come
	}
	in.searched, in.terminated = 0, end < len(data)
	if bytes.HasPrefix(data[end:], []byte("\r\n")) {
		return end + 2, data[:end], nil
	}
	return min(end+1, len(data)), data[:end], nil
}

// next moves to the next line. At the end of the file, or if err is set, it returns false.
func (in *text) next() bool {
	for in.scanner.Scan() {
		in.number++
		in.line = bytes.TrimPrefix(in.scanner.Bytes(), []byte("\ufeff"))
		in.line = bytes.TrimSuffix(in.line, []byte("\x1a")) // the end-of-file mark of DOS
		if in.scanner.Err() == nil && len(bytes.TrimSpace(in.line)) > 0 {
			return true
		}
	}
	switch err := in.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		in.err = fault.New(fault.IO, "line %d: it is longer than %d bytes, so this is not a matrix file", in.number+1, maxLineLength)
	case err != nil:
		in.err = in.errorf("%v", damaged(err))
	}
	return false
}

func (in *text) errorf(format string, args ...any) error {
	return fault.New(fault.IO, "line %d: %s", max(1, in.number), fmt.Sprintf(format, args...))
}

// fields splits the line at white space. The result lasts until the next call.
func (in *text) fields() [][]byte {
	in.words = slices.AppendSeq(in.words[:0], bytes.FieldsSeq(in.line))
	return in.words
}

// quote words a piece of the file for a message.
func quote(piece []byte) string {
	const longest = 60
	if piece = bytes.TrimSpace(piece); len(piece) > longest {
		return fmt.Sprintf("%+q...", piece[:longest])
	}
	return fmt.Sprintf("%+q", piece)
}

// counts parses each word as a whole number that is not negative.
func (in *text) counts(words [][]byte, into ...*int) error {
	for k, number := range into {
		var err error
		*number, err = strconv.Atoi(string(words[k]))
		if errors.Is(err, strconv.ErrRange) {
			return in.errorf("%s is too large", quote(words[k]))
		}
		if err != nil || *number < 0 {
			return in.errorf("%s should be a whole number, 0 or more", quote(words[k]))
		}
	}
	return nil
}

// Fortran writes the exponent after D or Q, or with no letter if it has three digits.
var fortranReal = regexp.MustCompile(`^([+-]?[0-9.]+)(?:[dDqQ]([+-]?[0-9]+)|([+-][0-9]{3}))$`)

// real parses a number as C or Fortran writes it.
func (in *text) real(word []byte) (float64, error) {
	value, err := strconv.ParseFloat(string(word), 64)
	if errors.Is(err, strconv.ErrSyntax) {
		value, err = strconv.ParseFloat(string(fortranReal.ReplaceAll(word, []byte("${1}e$2$3"))), 64)
	}
	switch {
	case err == nil && !bytes.ContainsRune(word, '_'):
		return value, nil
	case bytes.EqualFold(word, []byte("-nan")):
		return math.NaN(), nil
	case errors.Is(err, strconv.ErrRange):
		return 0, in.errorf("%s is too large for double precision", quote(word))
	case bytes.HasPrefix(word, []byte("***")):
		return 0, in.errorf("%s is what Fortran writes for a number that does not fit: widen the format", quote(word))
	case bytes.ContainsRune(word, ',') && len(bytes.Trim(word, "0123456789+-.,eEdD")) == 0:
		return 0, in.errorf("%s has a comma: write numbers with a decimal point and no separators", quote(word))
	}
	return 0, in.errorf("%s is not a number", quote(word))
}

// cutWatch notices a file that stops in the middle of its last value, which the count of entries
// cannot show: all values had equally many characters after the point, and the last has fewer.
type cutWatch struct{ tail, seen, alike int }

func (c *cutWatch) check(in *text, word []byte) error {
	const evidence, shortestTail = 8, 5 // fewer values, or shorter ones, may be alike by chance
	_, fraction, _ := bytes.Cut(word, []byte("."))
	if !in.terminated && c.alike == c.seen && c.seen >= evidence && c.tail >= shortestTail && len(fraction) < c.tail {
		return in.errorf("the file seems cut short in its last value, %s; if that is whole, end the line", quote(word))
	}
	if c.seen == 0 {
		c.tail = len(fraction)
	}
	c.seen++
	if len(fraction) == c.tail {
		c.alike++
	}
	return nil
}
