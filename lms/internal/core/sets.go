package core

import (
	"context"

	"github.com/mcxloc/mcxloc/sip"
)

// Set holds the keys that map to true.
type Set[T comparable] map[T]bool

// Index files values under identities.
type Index[T comparable] map[sip.Identity]Set[T]

// Add files a value under an identity.
func (x Index[T]) Add(id sip.Identity, value T) {
	if x[id] == nil {
		x[id] = Set[T]{}
	}
	x[id][value] = true
}

// Remove undoes Add.
func (x Index[T]) Remove(id sip.Identity, value T) {
	delete(x[id], value)
	if len(x[id]) == 0 {
		delete(x, id)
	}
}

// Signal wakes whoever waits on a channel, and never waits itself.
func Signal(to chan<- struct{}) { Offer(to, struct{}{}) }

// AwaitClosed waits until a channel yields or the context ends.
func AwaitClosed(ctx context.Context, signal <-chan struct{}) {
	select {
	case <-signal:
	case <-ctx.Done():
	}
}

// Offer sends a value unless the channel is full.
func Offer[T any](to chan<- T, value T) (sent bool) {
	select {
	case to <- value:
		return true
	default:
		return false
	}
}
