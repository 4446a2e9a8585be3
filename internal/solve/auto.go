package solve

// dispatch runs the method asked for, or chooses one.
func (s *Solver) dispatch(j *job) {
	switch j.Method {
	case Direct, Cholesky, LDLT, LU, Band, Skyline, MUMPS:
		s.solveDirect(j, j.Method)
	default:
		s.solveDirect(j, Direct)
	}
}
