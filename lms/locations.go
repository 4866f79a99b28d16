package lms

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/web"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// ErrClosed is the error of Locations and Follow once the server has closed.
var ErrClosed = errors.New("the server has closed")

// Location is where one device is.
type Location struct {
	User     sip.Identity
	Device   string // the server's name for it
	Received time.Time
	Late     bool             // the device had already sent a newer fix, so this one must not move it
	Report   xmlschema.Report // shares its pointers and slices with the server, so those must not be changed
}

// Update is what has happened since the last one, in the order of its fields.
type Update struct {
	Statuses  []xmlschema.Status // of the groups and aliases: "pending" while their members are in doubt
	Gone      []sip.Identity     // users who have left them, or been erased
	Skipped   int                // reports that made room for later ones, because the reader was slow
	Locations []Location
}

func (u Update) isEmpty() bool {
	return len(u.Statuses)+len(u.Gone)+u.Skipped+len(u.Locations) == 0
}

// Locations returns the latest location of each device of some users, groups and aliases of this system, or with no
// target of everyone. It fails if the members of a group or alias are not confirmed. As over HTTP, neither the policy nor
// a sharing list applies, and the read is audited.
func (s *Server) Locations(ctx context.Context, targets ...sip.Identity) ([]Location, error) {
	stream, err := s.openStream(ctx, web.ReadLocations, targets)
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	news := stream.Take()
	if err := news.Unconfirmed(); err != nil {
		return nil, err
	}
	return updateOf(web.News{Fixes: news.Latest()}).Locations, nil
}

// Follow yields the latest locations, and then each change, for the same targets as Locations. A slow reader delays
// nobody else. The last thing that it yields is an error: the context's, ErrClosed, or on a node of a cluster the reason
// why the node is not ready, since its locations would then go stale.
func (s *Server) Follow(ctx context.Context, targets ...sip.Identity) iter.Seq2[Update, error] {
	return func(yield func(Update, error) bool) {
		stream, err := s.openStream(ctx, web.ReadEvents, targets)
		if err != nil {
			yield(Update{}, err)
			return
		}
		defer stream.Close()
		if !yield(updateOf(stream.Take()), nil) {
			return
		}
		readinessDue := s.rt.After(time.Second)
		for err == nil {
			select {
			case <-stream.Wake():
			case <-readinessDue:
				err = s.cluster.Unready()
				readinessDue = s.rt.After(time.Second)
			case <-ctx.Done():
				err = ctx.Err()
			case <-s.rt.Context().Done():
				err = ErrClosed
			}
			if u := updateOf(stream.Take()); !u.isEmpty() && !yield(u, nil) {
				return
			}
		}
		yield(Update{}, err)
	}
}

// embeddingProgram takes the place of a client's address in the audit record.
const embeddingProgram = "in-process"

func (s *Server) openStream(ctx context.Context, action journal.Action, targets []sip.Identity) (web.Stream, error) {
	if err := (operator{s}).Record(web.Read{Client: embeddingProgram, Action: action, Targets: targets}); err != nil {
		return nil, cmp.Or(s.closedError(), err)
	}
	// The stream waits for the members of groups, and closing must end that wait.
	waiting, stopWaiting := context.WithCancel(ctx)
	defer stopWaiting()
	forget := context.AfterFunc(s.rt.Context(), stopWaiting)
	defer forget()
	stream, err := s.streams.Follow(waiting, targets)
	if ended := cmp.Or(s.closedError(), ctx.Err()); ended != nil {
		if err == nil {
			stream.Close()
		}
		return nil, ended
	}
	return stream, err
}

func (s *Server) closedError() error {
	if s.rt.Context().Err() != nil {
		return ErrClosed
	}
	return nil
}

func updateOf(news web.News) Update {
	u := Update{Statuses: news.Statuses, Gone: news.Gone, Skipped: news.Skipped}
	for _, out := range news.Fixes {
		fix := out.Fix
		u.Locations = append(u.Locations, Location{fix.User, string(fix.Device), fix.Received, out.Late, out.Report()})
	}
	return u
}
