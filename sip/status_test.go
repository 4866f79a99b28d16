package sip

import (
	"fmt"
	"io"
	"testing"
)

func TestTransient(t *testing.T) {
	for status, want := range map[Status]bool{
		408: true, 480: true, 500: true, 503: true, 504: true,
		302: false, 400: false, 403: false, 481: false, 501: false, 505: false, 513: false, 603: false,
	} {
		if got := Transient(fmt.Errorf("wrapped: %w", Refuse(status, ""))); got != want {
			t.Errorf("%d: got %t", status, got)
		}
	}
	for err, want := range map[error]bool{nil: false, ErrClosed: false, ErrTooLarge: false, ErrTimeout: true, io.EOF: true} {
		if got := Transient(err); got != want {
			t.Errorf("%v: got %t", err, got)
		}
	}
}
