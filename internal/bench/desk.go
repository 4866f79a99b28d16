//go:build linux

package main

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// desk holds subscriptions on one socket, counts the positions that come, and times them if asked. It shares SIPp's core.
type desk struct {
	endpoint *sip.Endpoint
	server   sip.Address
	presence bool // the server is Kamailio

	standing, positions atomic.Int64
	running             sync.WaitGroup

	mu      sync.Mutex
	timing  bool
	delays  []time.Duration
	failure error
}

func listen(transport sip.Transport, identity sip.Identity) (*sip.Endpoint, error) {
	e, err := sip.Listen(sip.Config{Identity: identity, Listen: []sip.Address{{Transport: transport, Host: "127.0.0.1", Port: uint16(freePort())}}})
	if err == nil {
		e.Serve(func(in *sip.Incoming) { in.Accept() })
	}
	return e, err
}

func newDesk(server sip.Address, presence bool) (*desk, error) {
	e, err := listen(server.Transport, "sip:desk@"+domain)
	return &desk{endpoint: e, server: server, presence: presence}, err
}

// close sends no farewells, since the server is about to go.
func (d *desk) close() {
	d.endpoint.Close()
	d.running.Wait()
}

// follow keeps up a subscription to a user or a group until the context ends.
func (d *desk) follow(ctx context.Context, kind, name string) {
	target := "sip:" + name + "@" + domain
	s := sip.Subscription{To: sip.Destination{Address: d.server}, URI: target, Event: "presence", Expires: time.Hour}
	if !d.presence {
		s.URI, s.Event = lmsIdentity, "mcx-location"
		s.Body = func() sip.Body {
			return sip.Body{Type: "application/vnd.mcxloc+xml", Data: fmt.Appendf(nil,
				`<subscription xmlns="urn:x-mcxloc:1" interval="0"><targets><%s id="%s"/></targets></subscription>`, kind, target)}
		}
	}
	stands := sync.OnceFunc(func() { d.standing.Add(1) })
	s.OnNotify = func(n sip.Notification) error {
		d.take(n.Body.Data)
		stands()
		return nil
	}
	d.running.Go(func() {
		if err := d.endpoint.Subscribe(ctx, s); err != nil {
			d.mu.Lock()
			defer d.mu.Unlock()
			d.failure = err
		}
	})
}

func (d *desk) take(body []byte) {
	now := time.Now()
	d.positions.Add(int64(bytes.Count(body, []byte("</TriggerId>"))))
	d.mu.Lock()
	defer d.mu.Unlock()
	for before, rest, found := bytes.Cut(body, []byte("</TriggerId>")); found && d.timing; before, rest, found = bytes.Cut(rest, []byte("</TriggerId>")) {
		// SIPp's timestamp ends with the seconds since 1970.
		seconds, _ := strconv.ParseFloat(string(before[bytes.LastIndexAny(before, ";\t")+1:]), 64)
		d.delays = append(d.delays, now.Sub(time.UnixMicro(int64(seconds*1e6))))
	}
}

// followUsers subscribes to each of the first so many, a hundred at a time.
func (b *bench) followUsers(d *desk, count int) error {
	before := d.standing.Load()
	for number := range count {
		if d.follow(b.ctx, "user", user(number)); number%100 == 99 || number == count-1 {
			if err := b.until(time.Minute, func() bool { return d.standing.Load()-before > int64(number) }); err != nil {
				d.mu.Lock()
				defer d.mu.Unlock()
				return fmt.Errorf("subscribe: %w: %w", err, d.failure)
			}
		}
	}
	return nil
}

// expect demands that exactly so many positions have come since the last call.
func (b *bench) expect(d *desk, count int) error {
	_ = b.until(time.Minute, func() bool { return d.positions.Load() >= int64(count) })
	if got := d.positions.Swap(0); got != int64(count) {
		return fmt.Errorf("%d positions were notified, of %d", got, count)
	}
	return nil
}

// p99 is that of the delays since the last call, which starts the timing.
func (d *desk) p99() time.Duration {
	d.mu.Lock()
	defer d.mu.Unlock()
	delays := slices.Concat(d.delays, []time.Duration{0})
	d.delays, d.timing = nil, true
	slices.Sort(delays)
	return delays[len(delays)*99/100]
}
