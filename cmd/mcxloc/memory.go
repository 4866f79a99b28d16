package main

import (
	"os"
	"runtime"
)

// leastHeap is counted as in use, so that a server with few users does not collect its garbage many times a second.
// It is never touched, and so never resident.
const leastHeap = 32 << 20

// spaceOutCollections lasts until release is called. It leaves an operator's own setting alone.
func spaceOutCollections() (release func()) {
	if os.Getenv("GOGC")+os.Getenv("GOMEMLIMIT") != "" {
		return func() {}
	}
	ballast := make([]byte, leastHeap)
	return func() { runtime.KeepAlive(ballast) }
}
