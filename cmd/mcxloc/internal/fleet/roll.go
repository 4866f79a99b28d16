package fleet

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/mcxloc/mcxloc/sip"
)

const (
	// Clients come and go at most this fast, and slower if the server is, since that is not the load to be measured.
	rollRate   = 5_000 // a second
	rollWindow = 128
	// joinAttempts is for a server that says it is busy.
	joinAttempts  = 3
	leavePatience = 30 * time.Second
	// corePatience is for an IMS core that is starting.
	corePatience = 32 * time.Second
)

// roll is the state of the fleet's registrations.
type roll struct {
	callID       string // the start of each client's, and new in each run
	stopRenewing func()

	mu       sync.Mutex
	shortest time.Duration // of those granted
}

// Join makes sure that the server is there, and registers and affiliates every client. The first failure ends it.
func (f *Fleet) Join(ctx context.Context) error {
	began := time.Now()
	if f.config.NoRegister {
		if err := f.probe(ctx); err != nil || len(f.config.Groups) == 0 {
			return err
		}
	}
	var joined atomic.Int64
	defer f.showing(func() string { return fmt.Sprintf("%d of %d clients have logged on", joined.Load(), len(f.clients)) })()
	join := func(c *client) error {
		defer joined.Add(1)
		return f.join(ctx, c)
	}
	// The first goes alone, so that a wrong address or password costs one request.
	if err := each(ctx, f.clients[:1], join); err != nil {
		return err
	}
	if err := each(ctx, f.clients[1:], join); err != nil {
		return err
	}
	if !f.config.NoRegister {
		f.roll.stopRenewing = beside(func(ctx context.Context) { f.renew(ctx, began) })
	}
	return nil
}

// probe also makes the connections, whose handshakes would otherwise count as latency. Any answer will do.
func (f *Fleet) probe(ctx context.Context) error {
	return each(ctx, f.clients[:len(f.sockets)], func(c *client) error {
		_, err := f.send(ctx, c, c.socket.lms.To, sip.Request{Method: sip.Options, URI: string(f.config.ServerIdentity)})
		if err != nil && !isRefusal(err) {
			return fmt.Errorf("reach the server: %w", err)
		}
		return nil
	})
}

func (f *Fleet) join(ctx context.Context, c *client) error {
	if !f.config.NoRegister {
		if err := f.patiently(ctx, &c.registered, func(ctx context.Context) error { return f.register(ctx, c, registrationExpiry) }); err != nil {
			return fmt.Errorf("register: %w", err)
		}
	}
	if len(f.config.Groups) > 0 {
		if err := f.patiently(ctx, &c.affiliated, func(ctx context.Context) error { return f.affiliate(ctx, c, f.config.Groups) }); err != nil {
			return fmt.Errorf("affiliate: %w", err)
		}
	}
	return nil
}

// patiently tries again after an answer that says to, and at an IMS core after any failure that may pass. An
// interruption lets the attempt finish, so that it is known what to take back.
func (f *Fleet) patiently(ctx context.Context, holds *bool, attempt func(context.Context) error) error {
	var backoff sip.Backoff
	for n, began := 1, time.Now(); ; n++ {
		err := attempt(context.WithoutCancel(ctx))
		*holds = err == nil
		starting := f.config.BehindCore && sip.Transient(err) && time.Since(began) < corePatience
		if !starting && (!isBusy(err) || n >= joinAttempts) || !sleepUntil(ctx, time.Now().Add(min(backoff.Next(err), f.config.Timeout))) {
			return err
		}
	}
}

func isBusy(err error) bool {
	refusal, refused := errors.AsType[*sip.Refusal](err)
	return refused && (refusal.Status == sip.StatusServiceUnavailable || sip.Transient(err) && refusal.Header.Get("Retry-After") != "")
}

// renew registers everyone again at half the shortest expiry.
func (f *Fleet) renew(ctx context.Context, last time.Time) {
	for ctx.Err() == nil && sleepUntil(ctx, last.Add(f.roll.expiry()/2)) {
		last = time.Now()
		var warn sync.Once
		_ = each(ctx, f.clients, func(c *client) error { // its only error is the end of the run
			if err := f.register(ctx, c, registrationExpiry); err != nil && ctx.Err() == nil {
				warn.Do(func() { f.config.SIP.Log.Warn().Err(err).Msg("a registration was not renewed") })
			}
			return nil
		})
	}
}

// leave gives up on a server that does not answer, since waiting for each client would take hours.
func (f *Fleet) leave() {
	if f.roll.stopRenewing != nil {
		f.roll.stopRenewing()
	}
	last := len(f.clients)
	for last > 0 && !f.clients[last-1].registered && !f.clients[last-1].affiliated {
		last--
	}
	ctx, cancel := context.WithTimeoutCause(context.Background(), leavePatience, fmt.Errorf("gave up after %s", leavePatience))
	defer cancel()
	var gone atomic.Int64
	stop := f.showing(func() string { return fmt.Sprintf("%d of %d clients have logged off", gone.Load(), last) })
	err := each(ctx, f.clients[:last], func(c *client) error {
		var ofGroups, ofBinding error
		if c.affiliated {
			ofGroups = f.affiliate(ctx, c, nil)
		}
		if c.registered {
			ofBinding = f.register(ctx, c, 0)
		}
		for _, err := range []error{ofGroups, ofBinding} {
			if err != nil && !isRefusal(err) {
				return err
			}
		}
		if ofGroups == nil && ofBinding == nil {
			gone.Add(1)
		}
		return nil
	})
	stop()
	if left := int64(last) - gone.Load(); left > 0 {
		f.config.SIP.Log.Warn().Err(err).Int64("clients", left).Msg("some clients are not logged off")
	}
}

// each takes one step for each client, at the roll's pace. The first failure starts no more, and names its client.
func each(ctx context.Context, clients []client, step func(*client) error) error {
	steps, going := errgroup.WithContext(ctx)
	steps.SetLimit(rollWindow)
	began := time.Now()
	for i := 0; i < len(clients) && going.Err() == nil && sleepUntil(going, began.Add(time.Duration(i)*time.Second/rollRate)); i++ {
		steps.Go(func() error {
			select {
			case <-going.Done():
				return nil
			default:
			}
			if err := step(&clients[i]); err != nil {
				return fmt.Errorf("%s: %w", clients[i].identity(), err)
			}
			return nil
		})
	}
	if err := steps.Wait(); err != nil {
		return err
	}
	return context.Cause(ctx)
}

func isRefusal(err error) bool {
	_, refused := errors.AsType[*sip.Refusal](err)
	return refused
}
