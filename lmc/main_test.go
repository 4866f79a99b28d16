package lmc_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestMain(m *testing.M) {
	testprog.Overlap(16)
	goleak.VerifyTestMain(m)
}

// The made-up people.
const (
	ana  = "sip:ana@mc.example.org"
	ben  = "sip:ben@mc.example.org"
	cleo = "sip:cleo@mc.example.org"
	desk = "sip:desk@mc.example.org"
)

func users(ids ...xmlschema.URI) (targets xmlschema.Targets) {
	for _, id := range ids {
		targets.Users = append(targets.Users, xmlschema.TargetUser{ID: id})
	}
	return targets
}

func next[T any](t *testing.T, from <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(siptest.Patience):
		t.Fatalf("waited in vain for a %T", &value)
	}
	return value
}

func equal[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func lacks(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q should not be in:\n%s", part, text)
		}
	}
}

func failsWith(t *testing.T, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q", parts)
	}
	contains(t, err.Error(), parts...)
}

func refusedWith(t *testing.T, err error, status sip.Status) {
	t.Helper()
	if refusal, ok := errors.AsType[*sip.Refusal](err); !ok || refusal.Status != status {
		t.Errorf("got %v, want %s", err, status)
	}
}

// deadline is a context whose deadline passes when the test says so.
type deadline struct {
	context.Context
	passed chan struct{}
}

func newDeadline(t *testing.T) (ctx context.Context, pass func()) {
	d := deadline{context.WithoutCancel(t.Context()), make(chan struct{})}
	timer, pass := context.WithCancel(t.Context())
	context.AfterFunc(timer, func() { close(d.passed) })
	return d, pass
}

func (d deadline) Done() <-chan struct{} { return d.passed }

func (d deadline) Err() error {
	select {
	case <-d.passed:
		return context.DeadlineExceeded
	default:
		return nil
	}
}
