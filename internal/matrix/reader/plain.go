package reader

// asMatrix decides, by the table's shape, among hypre's parts, triplets, Abaqus's labelled entries and a dense matrix.
func (t *table) asMatrix(f File) (*Matrix, error) {
	if t.isHypreMatrix() {
		m, err := t.hypreMatrix(f)
		if err != nil {
			return nil, err
		}
		return m.asMatrix(f)
	}
	width, err := t.width()
	if err != nil {
		return nil, err
	}
	if isAbaqusKeyword(t.heading) {
		return nil, refusal("%s is a keyword of Abaqus: a matrix's file has none, and loads go in the second file", quote(t.heading))
	}
	notEntries := refusal("it has %d lines of %d numbers, but a dense matrix must be square, and an entry is "+
		`"row column value" or "node, dof, node, dof, value"`, len(t.rows), width)
	entries := t.triplets
	switch width {
	case 3:
		notEntries = t.checkWhole("an index", 0, maxIndex, 0, 1)
	case 4:
		notEntries = refusal("%v. A complex value, in two parts, is not supported", notEntries)
	case 5:
		notEntries, entries = t.checkLabels(0, 2), t.abaqusMatrix
	}
	square := len(t.rows) == width
	switch {
	case f.Layout == "" && len(t.values) == 1:
		return nil, t.errorf(0, "the file has only one number, so it may be cut short; if that is the matrix, pass --layout dense")
	case f.Layout == "" && square && notEntries == nil:
		return nil, layoutInDoubt("--layout")
	case f.Layout == Dense, f.Layout == "" && square:
		m, err := t.dense()
		if err != nil {
			return nil, err
		}
		return m.asMatrix(f)
	case notEntries != nil:
		return nil, notEntries
	}
	return entries(f)
}

// asVectors decides among Abaqus's loads, hypre's parts, columns of values, and entries "row value" or "row column value".
func (t *table) asVectors(f File, of Equations) (*Matrix, error) {
	width, err := t.width()
	switch {
	case err != nil:
		return nil, err
	case isAbaqusKeyword(t.heading):
		return t.abaqusLoads(of)
	case f.Layout == Dense:
		return t.dense()
	}
	if len(t.rows) != of.Count && t.isHypreVector() {
		return t.hypreVector()
	}
	notEntries := refusal(`line %d: an entry is "row value" or "row column value"`, t.rows[0].line)
	if width == 2 || width == 3 {
		notEntries = t.checkWhole("an index", 0, of.Count, []int{0, 1}[:width-1]...)
	}
	switch {
	case f.Layout == "" && t.commaInDoubt:
		return nil, t.errorf(0, "the comma may be a part of the number: write numbers with a decimal point and no "+
			"separators. If it parts two columns, pass --rhs-layout dense; if a row from its value, --rhs-layout sparse")
	case f.Layout == "" && notEntries != nil:
		return t.dense()
	case f.Layout == "" && of.labels != nil && width == 3:
		return nil, refusal(`if its lines are "node, dof, value", put *CLOAD above them; else pass --rhs-layout dense or --rhs-layout sparse`)
	case f.Layout == "": // even if the length is wrong for columns: they could be the forces at each node
		return nil, layoutInDoubt("--rhs-layout")
	case notEntries != nil:
		return nil, notEntries
	}
	return t.sparseVectors(f, of.Count)
}

func layoutInDoubt(flag string) error {
	return refusal("a line could be a row of values, or an entry with its indices: pass %s dense or %[1]s sparse", flag)
}
