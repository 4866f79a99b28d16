//go:build unix

// Package proctest runs the mcxloc binary and others' SIP software as processes on loopback, for tests. Each process
// works in an empty folder of its own and ends with its test, which shows the process's output if it has failed.
package proctest
