package sip

import (
	"errors"
	"io"
	"slices"
	"sync/atomic"
)

const (
	// budgetSize is what all connections together may hold of half-received messages, and again of unsent data.
	budgetSize = 256 << 20
	// ownBytes is what each connection may hold besides, so that a usual message passes whatever others hold.
	ownBytes = 16 << 10
)

var errNoMemory = errors.New("too much data is under way on all connections")

// budget is memory that connections share.
type budget struct {
	left    atomic.Int64
	refused atomic.Uint64
}

// share is one connection's part of a budget.
type share struct {
	budget *budget
	held   int
}

// resize grows a share only while as much again is left, so that a few slow peers cannot take all.
func (s *share) resize(size int) bool {
	wanted := int64(max(size-ownBytes, 0))
	more := wanted - int64(max(s.held-ownBytes, 0))
	if more != 0 && s.budget.left.Add(-more) < wanted && more > 0 {
		s.budget.left.Add(more)
		s.budget.refused.Add(1)
		return false
	}
	s.held = size
	return true
}

// read appends n bytes to data. Memory follows the bytes that come, not the number that was claimed.
func (s *share) read(from io.Reader, data []byte, n int) ([]byte, error) {
	for n > 0 {
		step := min(n, max(len(data), ownBytes))
		if !s.resize(s.held + step) {
			return data, errNoMemory
		}
		data = slices.Grow(data, step)
		got, err := io.ReadFull(from, data[len(data):len(data)+step])
		if data, n = data[:len(data)+got], n-got; err != nil {
			return data, err
		}
	}
	return data, nil
}
