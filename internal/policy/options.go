package policy

// Method is a way of solving, by its name in the parameter "solver".
type Method string

// The methods.
const (
	Auto     Method = "auto"
	Direct   Method = "direct" // whichever of the next three fits the matrix
	Cholesky Method = "cholesky"
	LDLT     Method = "ldlt"
	LU       Method = "lu"
	Band     Method = "band"
	Skyline  Method = "skyline"
	CG       Method = "cg"
	MINRES   Method = "minres"
	GMRES    Method = "gmres"
	BiCGStab Method = "bicgstab"
	MUMPS    Method = "mumps"
)

// MayIterate reports whether the method is an iteration, or may choose one.
func (m Method) MayIterate() bool {
	return m == Auto || m == CG || m == MINRES || m == GMRES || m == BiCGStab
}

// ForIndefinite returns the nearest method that needs no definite matrix.
func ForIndefinite(m Method) Method {
	switch m {
	case Cholesky:
		return LDLT
	case Band, Skyline:
		return Direct
	case CG:
		return MINRES
	}
	return m
}

// Preconditioner is a preconditioner, by its name in the parameter "preconditioner".
type Preconditioner string

// The preconditioners that the policy or a deck chooses by name. Package solve has the whole list.
const (
	AutoPreconditioner Preconditioner = "auto"
	AMG                Preconditioner = "amg"
	ILU                Preconditioner = "ilu"
	IC                 Preconditioner = "ic"
	Jacobi             Preconditioner = "jacobi"
	NoPreconditioner   Preconditioner = "none"
	Factors            Preconditioner = "factors" // of earlier values; it is only reported
)

// Precision is the arithmetic of a sparse factorization, by its name in the parameter "precision".
type Precision string

// The precisions.
const (
	AutoPrecision Precision = "auto"
	Double        Precision = "double"
	Mixed         Precision = "mixed" // float32 factors, refined to float64 accuracy
)

// Options are what the caller asks of a solve. All ranks must give the same ones.
type Options struct {
	Method            Method
	Preconditioner    Preconditioner
	Precision         Precision
	Tolerance         float64 // of iterative methods, on the true residual
	MaxIterations     int
	Advisory          bool // the method and the preconditioner are named as another backend names them
	ForFactors        bool // an iteration stands in for a deck's factorization, and meets Tolerance relative to the load too
	Fallback          bool // a method that fails hands over to a stronger one
	AllowSingular     bool // a consistent singular system counts as solved
	Proceed           bool // any finite system does, with a warning
	EstimateCondition bool // a direct method also estimates the condition number
	NeedsDeterminant  bool // the caller has asked for one before, so the factors of a solve should be good for that
	Fill
	Sweeps int // of Jacobi's method in one application of it; 0 counts as 1
}

// Fill says what an incomplete factorization keeps. FillLevel is the k of ILU(k) and IC(k). A positive FillRatio asks
// for a threshold factorization instead, with that many times the matrix's entries at most and none under DropTolerance.
type Fill struct {
	FillLevel                int
	FillRatio, DropTolerance float64
}

// Defaults returns the default options.
func Defaults() Options {
	return Options{
		Method: Auto, Preconditioner: AutoPreconditioner, Precision: AutoPrecision,
		Tolerance: 1e-10, MaxIterations: 1000, Fallback: true,
	}
}

// ChoosesFreely reports whether the caller has left both the method and the preconditioner to us.
func (o *Options) ChoosesFreely() bool {
	return o.Method == Auto && o.Preconditioner == AutoPreconditioner
}
