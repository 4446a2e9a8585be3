package solve

import "github.com/fei-go/fei-go/internal/krylov"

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

// Preconditioner is a preconditioner, by its name in the parameter "preconditioner".
type Preconditioner string

// The preconditioners.
const (
	AutoPreconditioner Preconditioner = "auto"
	AMG                Preconditioner = "amg"
	ILU                Preconditioner = "ilu"
	IC                 Preconditioner = "ic"
	Jacobi             Preconditioner = "jacobi"
	NoPreconditioner   Preconditioner = "none"
)

// Precision is the arithmetic of a sparse factorization, by its name in the parameter "precision".
type Precision string

// The precisions.
const (
	AutoPrecision Precision = "auto"
	Double        Precision = "double"
	Mixed         Precision = "mixed" // float32 factors, refined to float64 accuracy
)

// Options steer one solve. All ranks must give the same ones, but for Threads and the callbacks.
type Options struct {
	Method            Method
	Preconditioner    Preconditioner
	Precision         Precision
	Tolerance         float64 // of iterative methods, on the true residual
	MaxIterations     int
	Fallback          bool  // a method that fails hands over to a stronger one
	AllowSingular     bool  // a consistent singular system counts as solved
	EstimateCondition bool  // a direct method also gives Report.Condition
	Threads           int   // 0: this rank's share of the cores
	MemoryLimit       int64 // bytes; 0: what the process can get

	Reference krylov.Reference // what Tolerance is relative to
	Restart   int              // the length of a GMRES cycle; 0: the default

	// FillLevel is the k of ILU(k) and IC(k). A positive FillRatio asks for a threshold factorization
	// instead, with that many times the matrix's entries at most and none under DropTolerance.
	FillLevel                int
	FillRatio, DropTolerance float64

	// Log, if not nil, takes one line on each choice made and on progress. Cancelled, if not nil, is
	// polled during long work. Both are called on the caller's goroutine only.
	Log       func(line string)
	Cancelled func() bool
}

// Defaults returns the default options.
func Defaults() Options {
	return Options{
		Method: Auto, Preconditioner: AutoPreconditioner, Precision: AutoPrecision,
		Tolerance: 1e-10, MaxIterations: 1000, Fallback: true,
	}
}
