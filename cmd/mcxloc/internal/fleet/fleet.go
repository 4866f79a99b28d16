// Package fleet plays many made-up clients on few sockets, to put a location management server under a known load and
// measure how it answers. It sends only what TS 24.379 defines, so the server may be any vendor's.
package fleet

import (
	"context"
	"crypto/rand"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Config sets up a fleet. It has no defaults.
type Config struct {
	// SIP serves every socket. Its Identity and PrivateIdentity are numbered to name the clients, and its Password and
	// AKA are those of each.
	SIP            sip.Config
	Server         sip.Address
	ServerIdentity sip.Identity
	Service        xmlschema.Service
	Release        xmlschema.Release
	NoRegister     bool
	// BehindCore has the clients send what an IMS core looks for, and wait for one that is slow to start.
	BehindCore bool

	// Groups are joined at the MC service server, which is not used without them.
	Groups           []xmlschema.URI
	MCServer         sip.Address
	MCServerIdentity sip.Identity

	Clients, Sockets int
	Motion           Motion
	Emergency        bool

	Rate     float64 // reports a second, of all clients together
	Duration time.Duration
	InFlight int           // the most reports that await an answer
	Timeout  time.Duration // for an answer, and for a place in flight

	// OnProgress is told a line of text a few times a second, and "" at the end of each step. It may be nil.
	OnProgress func(string)
}

// Fleet is the clients and their sockets.
type Fleet struct {
	config  Config
	sockets []socket
	clients []client
	born    time.Time // from which the clients move

	tally    tally
	requests requests
	roll     roll
}

// socket is one endpoint, with its ways to the two servers.
type socket struct{ lms, mcs *requester.Link }

// Open makes the clients and their sockets, and sends nothing.
func Open(ctx context.Context, config Config) (*Fleet, error) {
	f := &Fleet{config: config, clients: make([]client, config.Clients), born: time.Now()}
	f.roll.callID = rand.Text()
	f.startAnswering()
	settings := config.SIP
	settings.Password, settings.AKA = "", nil // an endpoint would answer challenges in one name only
	for range min(config.Sockets, config.Clients) {
		lms, err := requester.Dial(ctx, sip.Destination{Address: config.Server}, settings)
		if err != nil {
			f.Close()
			return nil, err
		}
		f.sockets = append(f.sockets, socket{lms, requester.NewLink(lms.Endpoint, sip.Destination{Address: config.MCServer})})
	}
	for i := range f.clients {
		c := &f.clients[i]
		c.number, c.socket = i, &f.sockets[i%len(f.sockets)]
		c.address = fmt.Sprintf("<sip:%s-%d@%s>", settings.Identity.User(), i+1, settings.Identity.Domain())
		c.reportTo, c.trigger = config.ServerIdentity, "periodic"
	}
	for _, s := range f.sockets {
		s.lms.Endpoint.Serve(func(in *sip.Incoming) { f.handle(s.lms, in) })
	}
	return f, nil
}

// Close takes back what Join has set up, for a bounded time, and closes the sockets.
func (f *Fleet) Close() {
	f.stopAnswering()
	f.leave()
	for _, s := range f.sockets {
		s.lms.Endpoint.Close()
	}
}

// named returns the client that has an identity, or nil.
func (f *Fleet) named(id sip.Identity) *client {
	user := id.User()
	n, err := strconv.Atoi(user[strings.LastIndexByte(user, '-')+1:])
	if err != nil || n < 1 || n > len(f.clients) || f.clients[n-1].identity() != id {
		return nil
	}
	return &f.clients[n-1]
}

// showing shows progress until it is stopped.
func (f *Fleet) showing(line func() string) (stop func()) {
	show := f.config.OnProgress
	if show == nil {
		return func() {}
	}
	return beside(func(ctx context.Context) {
		for sleepUntil(ctx, time.Now().Add(250*time.Millisecond)) {
			show(line())
		}
		show("")
	})
}

// beside runs work until it is stopped, which waits for it.
func beside(work func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { work(ctx) })
	return func() {
		cancel()
		running.Wait()
	}
}

// sleepUntil returns false if the context ends before the time has come.
func sleepUntil(ctx context.Context, moment time.Time) bool {
	wait := time.Until(moment)
	if wait <= 0 {
		return true
	}
	select {
	case <-time.After(wait):
		return true
	case <-ctx.Done():
		return false
	}
}
