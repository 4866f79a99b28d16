// Package dns asks for the records that lead to a SIP server (RFC 3263), and remembers the answers.
package dns

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcxloc/mcxloc/sip/internal/cache"
)

const (
	maxNames   = 4096 // in a generation of the cache
	maxLookups = 256  // under way
)

// Kind is what a question asks for.
type Kind uint8

// The kinds of records.
const (
	Addresses Kind = iota
	SRV
	NAPTR
)

// Question asks for one kind of records of a name.
type Question struct {
	Name string
	Kind Kind
}

// Records is the answer to a question. It is empty if there is no such name.
type Records struct {
	Pointers []Pointer // the best first
	Services []*net.SRV
	IPs      []netip.Addr
	Err      error // why there is no answer
	until    time.Time
}

// lookup is a question under way, which all who need it wait for.
type lookup struct {
	done    chan struct{}
	started time.Time
}

// Resolver asks the DNS, and remembers its answers.
type Resolver struct {
	server   netip.AddrPort // or the system's
	t1       time.Duration
	ctx      context.Context
	spawn    func(func()) bool
	closed   error
	known    *cache.Cache[Question, Records]
	failures atomic.Uint64

	mu      sync.Mutex
	lookups map[Question]lookup
}

// Options set up a resolver.
type Options struct {
	Server netip.AddrPort // or the system's
	T1     time.Duration  // from which its timers follow
	// Spawn runs a look-up in a goroutine. Once it returns false, questions fail with Closed.
	Spawn  func(func()) bool
	Closed error
}

// New makes a resolver whose look-ups end with the context.
func New(ctx context.Context, o Options) *Resolver {
	return &Resolver{
		server: o.Server, t1: o.T1, ctx: ctx, spawn: o.Spawn, closed: o.Closed,
		known: cache.New[Question, Records](24*time.Hour, maxNames), lookups: map[Question]lookup{},
	}
}

// Failures returns how many questions have had no answer.
func (r *Resolver) Failures() uint64 { return r.failures.Load() }

// Ask waits only briefly to renew an old answer, so that a resolver that is down holds up no request. Once the context
// has ended, it returns what is known.
func (r *Resolver) Ask(ctx context.Context, q Question) Records {
	q.Name = strings.ToLower(q.Name)
	old, ok := r.known.Get(q)
	if ok && time.Now().Before(old.until) {
		return old
	}
	l, err := r.start(q)
	if err == nil {
		var impatient <-chan time.Time
		if len(old.Services)+len(old.IPs) > 0 || ok && old.Err == nil && q.Kind == SRV || ok && q.Kind == NAPTR {
			impatient = time.After(r.t1 - time.Since(l.started))
		}
		select {
		case <-l.done:
		case <-impatient:
		case <-ctx.Done():
		}
	}
	if answer, ok := r.known.Get(q); ok {
		return answer
	}
	return Records{Err: cmp.Or(err, context.Cause(ctx), r.closed)}
}

func (r *Resolver) start(q Question) (lookup, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if l, ok := r.lookups[q]; ok {
		return l, nil
	}
	if len(r.lookups) >= maxLookups {
		r.failures.Add(1)
		return lookup{}, errors.New("too many names are being looked up")
	}
	l := lookup{make(chan struct{}), time.Now()}
	if !r.spawn(func() { r.renew(q, l) }) {
		return lookup{}, r.closed
	}
	r.lookups[q] = l
	return l, nil
}

// renew keeps an answer for a fixed time, since the resolver of package net does not tell the TTL.
func (r *Resolver) renew(q Question, l lookup) {
	answer, lifetime := r.query(q), 64*r.t1
	if answer.Err != nil {
		r.failures.Add(1)
		if old, ok := r.known.Get(q); ok && old.Err == nil {
			answer = old
		} else if q.Kind != NAPTR { // without NAPTR records the next step still serves
			lifetime = 4 * r.t1
		}
	} else if q.Kind == Addresses && len(answer.IPs) == 0 {
		lifetime = 4 * r.t1
	}
	answer.until = time.Now().Add(lifetime)
	r.known.Put(q, answer)
	r.mu.Lock()
	delete(r.lookups, q)
	r.mu.Unlock()
	close(l.done)
}

func (r *Resolver) query(q Question) (answer Records) {
	ctx, cancel := context.WithTimeout(r.ctx, 24*r.t1)
	defer cancel()
	resolver, name := net.DefaultResolver, q.Name
	if r.server.IsValid() { // the system's search list does not apply to another server
		resolver, name = &net.Resolver{PreferGo: true, Dial: r.dial}, strings.TrimSuffix(name, ".")+"."
	}
	var err error
	switch q.Kind {
	case NAPTR:
		answer.Pointers, err = r.lookUpNAPTR(ctx, name)
	case SRV:
		_, answer.Services, err = resolver.LookupSRV(ctx, "", "", name)
	case Addresses:
		answer.IPs, err = resolver.LookupNetIP(ctx, "ip", name)
	}
	// The error's own text would name the system's server, even if another was asked.
	if failed, ok := errors.AsType[*net.DNSError](err); ok && (failed.IsNotFound || len(answer.Services) > 0) {
		return answer
	} else if ok {
		err = errors.New(failed.Err)
	}
	if err != nil {
		answer.Err = fmt.Errorf("look up %s: %w", q.Name, err)
	}
	return answer
}

func (r *Resolver) dial(ctx context.Context, network, _ string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, network, r.server.String())
	if err == nil { // the resolver heeds a deadline, but no cancellation
		context.AfterFunc(ctx, func() { _ = conn.Close() })
	}
	return conn, err
}
