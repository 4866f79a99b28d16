package lmc_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var everyFive = &xmlschema.Configuration{Triggers: []xmlschema.Trigger{{ID: "fast", Kind: xmlschema.TriggerPeriodic, Period: 5 * time.Second}}}

func outcome(id, statuses string) string {
	return `<outcome xmlns="urn:x-mcxloc:1" id="` + id + `">` + statuses + `</outcome>`
}

// triggering has the desk trigger ana and the fire group. The request is not yet answered.
func triggering(ctx context.Context, t *testing.T, config lmc.Config) *locating {
	t.Helper()
	l := &locating{server: newServer(t, "tcp", config)}
	l.ended = l.call(func() (err error) {
		l.silent, err = l.client.Trigger(ctx, lmc.Trigger{
			Targets: xmlschema.Targets{Users: users(ana).Users, Groups: []xmlschema.URI{fire}}, Immediate: true, Configuration: everyFive,
			OnReport: func(report *xmlschema.Report) { l.located = append(l.located, report.User) },
		})
		return err
	})
	l.register()
	l.request = l.Request("MESSAGE")
	l.id = l.find(` id="(\w+)"`, l.request.Body)
	return l
}

func TestTrigger(t *testing.T) {
	t.Parallel()
	l := triggering(t.Context(), t, lmc.Config{User: desk, Service: xmlschema.MCData})
	contains(t, l.request.Body, "<reporting-trigger ", `immediate="true"`, `<user id="`+ana+`"/><group id="`+fire+`"/>`,
		"mcdataLocationInfo", `<PeriodicReport TriggerId="fast">5</PeriodicReport>`)
	l.request.Reply(200)
	l.tell(200, locationType, relayed(l.id, ana, 1, ""))
	l.tell(200, profileType, outcome(l.id, status(ana, "ok")+status(fire, "pending")))
	l.returns("[" + ana + "] [{" + ana + " ok} {" + fire + " pending}]")
}

func TestTriggerWithoutItsOutcomeConfirmsNothing(t *testing.T) {
	t.Parallel()
	ctx, pass := newDeadline(t)
	l := triggering(ctx, t, lmc.Config{User: desk})
	l.request.Reply(200)
	l.tell(200, locationType, relayed(l.id, ana, 1, ""))
	pass()
	l.returns("[" + ana + "] [{" + ana + " timeout} {" + fire + " timeout}]")
}

func TestRefusedTrigger(t *testing.T) {
	t.Parallel()
	l := triggering(t.Context(), t, lmc.Config{User: desk})
	l.request.Reply(403)
	refusedWith(t, next(t, l.ended), sip.StatusForbidden)
}

func TestOverrideAndItsLifting(t *testing.T) {
	t.Parallel()
	for with, check := range map[*xmlschema.Configuration]func(*testing.T, string, ...string){everyFive: contains, nil: lacks} {
		s := newServer(t, "tcp", lmc.Config{User: desk})
		var statuses []xmlschema.Status
		ended := s.call(func() (err error) {
			statuses, err = s.client.Override(t.Context(), users(ana), with)
			return err
		})
		s.register()
		m := s.Accept("MESSAGE")
		contains(t, m.Body, "<trigger-override ")
		check(t, m.Body, "<Configuration")
		s.tell(200, profileType, outcome(s.find(` id="(\w+)"`, m.Body), status(ana, "ok")))
		equal(t, next(t, ended), nil)
		equal(t, fmt.Sprint(statuses), "[{"+ana+" ok}]")
	}
}

func TestTriggeredReportsNeedAReceiver(t *testing.T) {
	t.Parallel()
	s := newServer(t, "tcp", lmc.Config{User: desk})
	var got []xmlschema.URI
	ended := s.call(func() error {
		reports, err := s.client.Triggered(t.Context())
		if err != nil {
			return err
		}
		for report := range reports {
			if got = append(got, report.User); len(got) == 2 {
				break
			}
		}
		return nil
	})
	s.register()
	s.tell(200, locationType, seen(ana, 1))
	_, err := s.client.Triggered(t.Context())
	failsWith(t, err, "already have a receiver")
	s.tell(481, locationType, relayed("never-asked", cleo, 1, ""))
	s.tell(200, locationType, seen(ben, 2))
	equal(t, next(t, ended), nil)
	equal(t, fmt.Sprint(got), "["+ana+" "+ben+"]")
	s.tell(481, locationType, seen(ben, 3))

	// A report that nobody has read is refused when the context ends.
	ctx, stop := context.WithCancel(t.Context())
	_, err = s.client.Triggered(ctx)
	equal(t, err, nil)
	s.Send(s.contact, head("MESSAGE", locationType), seen(ben, 4))
	stop()
	s.Response(481)
}
