package track

import (
	"context"
	"io"
	"sync"
	"time"
)

// Source yields points as they happen. Call Next from one goroutine at a time; Close may come from any.
type Source interface {
	// Next blocks until the next point. It returns io.EOF at the end and after Close.
	// A call that ctx ends loses no point.
	Next(ctx context.Context) (Point, error)
	// Close releases the source and ends a waiting Next.
	Close() error
}

// pacer waits on behalf of a source that makes its own time.
type pacer struct {
	closed chan struct{}
	once   sync.Once
}

func newPacer() *pacer { return &pacer{closed: make(chan struct{})} }

func (p *pacer) Close() error {
	p.once.Do(func() { close(p.closed) })
	return nil
}

func (p *pacer) waitUntil(ctx context.Context, due time.Time) error {
	if err := ended(ctx, p.closed); err != nil {
		return err
	}
	timer := time.NewTimer(time.Until(due))
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-p.closed:
		return io.EOF
	case <-ctx.Done():
		return ctx.Err()
	}
}

// ended comes before a select, which would otherwise choose at random between the end and a ready point.
func ended(ctx context.Context, closed <-chan struct{}) error {
	select {
	case <-closed:
		return io.EOF
	default:
		return ctx.Err()
	}
}
