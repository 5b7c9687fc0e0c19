// Package exitcode lists the solver's exit codes, by which scripts and the operator tell failures apart.
package exitcode

// The codes avoid 2, which the Go runtime uses for a crash.
const (
	OK           = 0
	Error        = 1  // anything not listed; trying again may help
	InvalidInput = 10 // the command line, the spec, an input file, or a checkpoint of another problem
	Numerical    = 11 // the wave solve grew without bound, or the gradient check failed
	Interrupted  = 12 // a signal stopped the run, or another attempt holds its folder; it can be resumed
	Storage      = 13 // the run's folder is full or cannot be written or read, or the storage of an input failed
	OutOfMemory  = 14 // the plan needs more memory than the process may use
	LimitReached = 15 // the deadline or the time limit has passed; the result so far is written, and the run can be resumed
	StoreDown    = 16 // an object store did not answer before the run had begun; try again later
)
