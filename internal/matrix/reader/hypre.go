package reader

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// HYPRE_IJMatrixPrint and HYPRE_IJVectorPrint write a file for each rank: NAME.00000, NAME.00001 and so on. Its first line is
// the range of its rows, and for a matrix that of its columns. Entries follow, with global indices.

var rankSuffix = regexp.MustCompile(`\.\d{5}(\.gz)?$`)

// rankFiles lists the files of all ranks, in order, given one of them or their common name.
func rankFiles(path string) (files []string) {
	folder, name := filepath.Split(rankSuffix.ReplaceAllString(path, ""))
	entries, _ := os.ReadDir(folder + ".") // the checks on the ranges notice what is missing
	for _, entry := range entries {
		if rest, found := strings.CutPrefix(entry.Name(), name); found && rest != "" && rankSuffix.FindString(rest) == rest {
			files = append(files, folder+entry.Name())
		}
	}
	return files
}

// joinRanks returns the table that the files would be if they were one.
func (f File) joinRanks(files []string, isPart func(*table) bool) (contents, error) {
	all := &table{}
	for _, path := range files {
		c, err := f.parseFile(path)
		if err != nil {
			return nil, err
		}
		part, is := c.(*table)
		if !is || !isPart(part) {
			return nil, refusal("cannot read %q: it is named as one of hypre's IJ files, but is cut short or of another kind", path)
		}
		for _, row := range part.rows {
			all.rows = append(all.rows, tableRow{end: len(all.values) + row.end, line: row.line})
		}
		all.values = append(all.values, part.values...)
	}
	return all, nil
}

func isRange(line []float64, width int) bool {
	return len(line) == width && !slices.ContainsFunc(line, func(v float64) bool { return !isWhole(v, -1, maxIndex) }) &&
		line[1] >= line[0]-1
}

func (t *table) isHypreMatrix() bool {
	if !isRange(t.row(0), 4) {
		return false
	}
	for k := range t.rows {
		if len(t.row(k)) == 3 {
			return true
		}
	}
	return len(t.rows) == 1 // a rank without entries
}

// isHypreVector reports whether the table is made of ranges, each followed by exactly its rows.
func (t *table) isHypreVector() bool {
	next, last := 0.0, -1.0
	for k := range t.rows {
		switch line := t.row(k); {
		case next > last && isRange(line, 2):
			next, last = line[0], line[1]
		case next <= last && len(line) == 2 && line[0] == next:
			next++
		default:
			return false
		}
	}
	return next > last
}

// A span is the rows or columns of the ranks so far.
type span struct{ first, count int }

func (s *span) has(index float64) bool { return isWhole(index, s.first, s.first+s.count-1) }

// extend adds the next rank's range.
func (s *span) extend(bounds []float64) error {
	first, last := int(bounds[0]), int(bounds[1])
	switch {
	case last < first:
		return nil
	case s.count == 0 && (first == 0 || first == 1):
		s.first = first
	case first != s.first+s.count:
		return refusal("a rank's range starts at %d, where %d is next: one of hypre's files is missing, or left from another run",
			first, s.first+s.count)
	}
	s.count = last + 1 - s.first
	return nil
}

func (t *table) hypreMatrix(f File) (*Matrix, error) {
	var rows, cols span
	for k := range t.rows {
		if line := t.row(k); isRange(line, 4) {
			if err := cmp.Or(rows.extend(line), cols.extend(line[2:])); err != nil {
				return nil, err
			}
		}
	}
	m := &Matrix{Rows: rows.count, Cols: cols.count, Format: "hypre's IJ"}
	var owned span
	reach, closed := -1.0, 0 // the greatest column so far, and the last count of rows whose columns all lie among them
	for k := range t.rows {
		switch line := t.row(k); {
		case isRange(line, 4):
			if reach < line[0] && line[0] <= line[1] {
				closed = int(line[0]) - rows.first
			}
			if owned = (span{int(line[0]), int(line[1]-line[0]) + 1}); owned.count > 0 && (k+1 == len(t.rows) || len(t.row(k+1)) != 3) {
				return nil, refusal("the rank with rows %d to %d has no entries, so its file may be cut short", int(line[0]), int(line[1]))
			}
		case len(line) != 3 || !owned.has(line[0]):
			return nil, t.errorf(k, "expected an entry in hypre's rows %d to %d, but found %v", owned.first, owned.first+owned.count-1, line)
		case !cols.has(line[1]):
			return nil, t.errorf(k, "column %v is in no rank's range: one of hypre's files is missing", line[1])
		case f.Symmetric == nil && m.Rows == m.Cols && int(line[1])-cols.first < closed:
			return nil, refusal("the ranks up to row %d form a whole matrix, yet later ones refer to them: remove those files if a larger "+
				"run left them. Else pass --symmetric if they hold one triangle, or --symmetric=false", closed+rows.first-1)
		default:
			reach = max(reach, line[1])
			m.put(int(line[0])-rows.first, int(line[1])-cols.first, line[2])
		}
	}
	return m, nil
}

func (t *table) hypreVector() (*Matrix, error) {
	m := &Matrix{Cols: 1}
	var rows span
	for k := range t.rows {
		if m.Rows < rows.count {
			m.put(m.Rows, 0, t.row(k)[1])
			m.Rows++
		} else if err := rows.extend(t.row(k)); err != nil {
			return nil, err
		}
	}
	return m, nil
}
