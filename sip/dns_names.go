package sip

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
)

const (
	maxNames   = 4096 // in a generation of the cache
	maxLookups = 256  // under way
)

// recordKind is what a question asks for.
type recordKind uint8

const (
	addressRecords recordKind = iota
	srvRecords
	naptrRecords
)

type question struct {
	name string
	kind recordKind
}

// records is the answer to a question. It is empty if there is no such name.
type records struct {
	pointers []naptr
	services []*net.SRV
	ips      []netip.Addr
	err      error // why there is no answer
	until    time.Time
}

// lookup is a question under way, which all who need it wait for.
type lookup struct {
	done    chan struct{}
	started time.Time
}

// names asks the DNS, and remembers its answers.
type names struct {
	server   netip.AddrPort // or the system's
	t1       time.Duration
	ctx      context.Context
	spawn    func(func()) bool
	known    *cache[question, records]
	failures atomic.Uint64

	mu      sync.Mutex
	lookups map[question]lookup
}

func newNames(ctx context.Context, config Config, spawn func(func()) bool) *names {
	return &names{
		server: config.Resolver, t1: config.t1, ctx: ctx, spawn: spawn,
		known: newCache[question, records](24*time.Hour, maxNames), lookups: map[question]lookup{},
	}
}

// ask waits only briefly to renew an old answer, so that a resolver that is down holds up no request. Once the context
// has ended, it returns what is known.
func (n *names) ask(ctx context.Context, q question) records {
	q.name = strings.ToLower(q.name)
	old, ok := n.known.get(q)
	if ok && time.Now().Before(old.until) {
		return old
	}
	l, err := n.start(q)
	if err == nil {
		var impatient <-chan time.Time
		if len(old.services)+len(old.ips) > 0 || ok && old.err == nil && q.kind == srvRecords || ok && q.kind == naptrRecords {
			impatient = time.After(n.t1 - time.Since(l.started))
		}
		select {
		case <-l.done:
		case <-impatient:
		case <-ctx.Done():
		}
	}
	if answer, ok := n.known.get(q); ok {
		return answer
	}
	return records{err: cmp.Or(err, context.Cause(ctx), ErrClosed)}
}

func (n *names) start(q question) (lookup, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if l, ok := n.lookups[q]; ok {
		return l, nil
	}
	if len(n.lookups) >= maxLookups {
		n.failures.Add(1)
		return lookup{}, errors.New("too many names are being looked up")
	}
	l := lookup{make(chan struct{}), time.Now()}
	if !n.spawn(func() { n.renew(q, l) }) {
		return lookup{}, ErrClosed
	}
	n.lookups[q] = l
	return l, nil
}

// renew keeps an answer for a fixed time, since the resolver of package net does not tell the TTL.
func (n *names) renew(q question, l lookup) {
	answer, lifetime := n.query(q), 64*n.t1
	if answer.err != nil {
		n.failures.Add(1)
		if old, ok := n.known.get(q); ok && old.err == nil {
			answer = old
		} else if q.kind != naptrRecords { // without NAPTR records the next step still serves
			lifetime = 4 * n.t1
		}
	} else if q.kind == addressRecords && len(answer.ips) == 0 {
		lifetime = 4 * n.t1
	}
	answer.until = time.Now().Add(lifetime)
	n.known.put(q, answer)
	n.mu.Lock()
	delete(n.lookups, q)
	n.mu.Unlock()
	close(l.done)
}

func (n *names) query(q question) (answer records) {
	ctx, cancel := context.WithTimeout(n.ctx, 24*n.t1)
	defer cancel()
	resolver, name := net.DefaultResolver, q.name
	if n.server.IsValid() { // the system's search list does not apply to another server
		resolver, name = &net.Resolver{PreferGo: true, Dial: n.dial}, strings.TrimSuffix(name, ".")+"."
	}
	var err error
	switch q.kind {
	case naptrRecords:
		answer.pointers, err = n.lookUpNAPTR(ctx, name)
	case srvRecords:
		_, answer.services, err = resolver.LookupSRV(ctx, "", "", name)
	case addressRecords:
		answer.ips, err = resolver.LookupNetIP(ctx, "ip", name)
	}
	// The error's own text would name the system's server, even if another was asked.
	if failed, ok := errors.AsType[*net.DNSError](err); ok && (failed.IsNotFound || len(answer.services) > 0) {
		return answer
	} else if ok {
		err = errors.New(failed.Err)
	}
	if err != nil {
		answer.err = fmt.Errorf("look up %s: %w", q.name, err)
	}
	return answer
}

func (n *names) dial(ctx context.Context, network, _ string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, network, n.server.String())
	if err == nil { // the resolver heeds a deadline, but no cancellation
		context.AfterFunc(ctx, func() { _ = conn.Close() })
	}
	return conn, err
}
