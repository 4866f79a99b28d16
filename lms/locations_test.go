package lms

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

func placed(locations []Location) (lines []string) {
	for _, l := range locations {
		lines = append(lines, fmt.Sprint(l.User.User(), " ", int(l.Report.Location.Point.Latitude), " late=", l.Late))
	}
	return lines
}

func TestLocationsAreThoseOfTheTargetsAndAreAudited(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	r.reports("ana", "ben", "cleo")
	locations, err := r.server.Locations(t.Context(), sip.Identity(uri("grp-rescue")))
	if err != nil {
		t.Fatal(err)
	}
	same(t, placed(locations), "ben 2 late=false", "cleo 3 late=false")
	same(t, r.audited("read-locations"), uri("lms")+" ["+uri("grp-rescue")+"] []")
	has(t, r.log.String(), `"client":"in-process"`)

	if _, err := r.server.Locations(t.Context(), "sip:ana@elsewhere.example.org"); err == nil {
		t.Error("a stranger is located")
	}
	r.stop()
	if _, err := r.server.Locations(t.Context()); !errors.Is(err, ErrClosed) {
		t.Errorf("a closed server gives %v", err)
	}
}

func TestLocationsOfAGroupInDoubtFail(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "request-timeout: 100ms\n")
	mcs.answer("grp-fire", 0)
	_, err := r.server.Locations(t.Context(), sip.Identity(uri("grp-fire")))
	has(t, fmt.Sprint(err), "has not confirmed the members")
}

func TestFollowTellsReportsAndDeparturesUntilTheServerCloses(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	r.reports("ana")
	next, stop := iter.Pull2(r.server.Follow(t.Context(), sip.Identity(uri("grp-fire"))))
	defer stop()
	update := func() Update {
		t.Helper()
		u, err, _ := next()
		if err != nil {
			t.Fatal(err)
		}
		return u
	}
	same(t, placed(update().Locations), "ana 1 late=false")
	same(t, r.audited("read-events"), uri("lms")+" ["+uri("grp-fire")+"] []")

	r.agent("cleo").send(report(at(2)))
	r.agent("ana").send(report(aged(3, time.Hour)))
	same(t, placed(update().Locations), "ana 3 late=true")
	mcs.set("grp-fire", "ben")
	same(t, []string{fmt.Sprint(update().Gone)}, "["+uri("ana")+"]")

	r.stop()
	if _, err, _ := next(); !errors.Is(err, ErrClosed) {
		t.Errorf("it ends with %v", err)
	}
}

func TestFollowEndsWithItsContext(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var ends []string
	for _, err := range r.server.Follow(ctx) {
		ends = append(ends, fmt.Sprint(err))
		stop()
	}
	same(t, ends, "<nil>", context.Canceled.Error())
	r.until("the stream is closed", func(s *Server) bool { return peek(s.streams, "open").Len() == 0 })
}

func TestFollowTellsABusyReaderTheLastReportsBeforeTheServerCloses(t *testing.T) {
	t.Parallel()
	for range 8 { // the report and the end are both waiting, and either may be seen first
		r := serve(t, usual)
		var seen []string
		for update, err := range r.server.Follow(t.Context()) {
			seen = append(seen, fmt.Sprint(placed(update.Locations), err))
			if len(seen) == 1 {
				r.reports("ana")
				r.stop()
			}
		}
		same(t, seen, "[] <nil>", "[ana 1 late=false] <nil>", "[] "+ErrClosed.Error())
	}
}

func TestFollowEndsOnANodeThatIsCutOff(t *testing.T) {
	t.Parallel()
	c, _, b := pair(t, usual)
	ctx, stop := context.WithTimeout(t.Context(), 20*time.Second)
	defer stop()
	var last error
	for _, last = range b.server.Follow(ctx) {
		c.Isolate("b")
	}
	has(t, fmt.Sprint(last), "cluster is unavailable")
}

func TestWaitForAGroupEndsWithItsCause(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "request-timeout: 30s\n")
	mcs.answer("grp-fire", 0)
	ctx, stop := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer stop()
	if _, err := r.server.Locations(ctx, sip.Identity(uri("grp-fire"))); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("the caller's deadline gives %v", err)
	}

	ended := make(chan error)
	go func() {
		_, err := r.server.Locations(t.Context(), sip.Identity(uri("grp-fire")))
		ended <- err
	}()
	r.until("the read is audited", func(*Server) bool { return strings.Count(r.log.String(), `"client":"in-process"`) == 2 })
	r.stop()
	if err := <-ended; !errors.Is(err, ErrClosed) {
		t.Errorf("the server's end gives %v", err)
	}
}
