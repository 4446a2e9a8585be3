package core

// deckParameters are the keys of the Aztec and hypre backends.
var deckParameters []parameter

// deckSolvers and deckPreconditioners are hypre's values of "solver" and "preconditioner", in lower case.
var deckSolvers, deckPreconditioners map[string]func(*settings)
