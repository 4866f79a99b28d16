package lmc_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
)

func TestWatchSubscribesAndUnsubscribes(t *testing.T) {
	t.Parallel()
	ctx, stop := context.WithCancel(t.Context())
	w := startWatch(ctx, t, lmc.Watch{Targets: users(ana, ben)})
	contains(t, w.subscribed(), `<subscription xmlns="urn:x-mcxloc:1" interval="0">`, `<user id="`+ana+`"/><user id="`+ben+`"/>`)
	equal(t, w.dialog.Start, "SUBSCRIBE sip:lms@mc.example.org SIP/2.0")
	equal(t, w.dialog.Header("Event"), "mcx-location")
	equal(t, w.dialog.Header("Accept"), profileType)
	w.notify("active", status(ana, "ok")+status(ben, "refused")+seen(ana, 1))
	w.hears("ana ok, ben refused, ana 1")

	stop()
	last := w.refresh()
	equal(t, last.Header("Expires"), "0")
	last.Reply(200)
	w.notify("terminated;reason=timeout", "")
	equal(t, next(t, w.ended), nil)
}

func TestWatchHidesOnlyTrueRepeats(t *testing.T) {
	t.Parallel()
	w := watchBoth(t)
	w.notify("active", seen(ana, 1)+seen(ben, 1))
	w.hears("ana 1, ben 1")
	w.notify("active", bothOK+seen(ana, 1)+seen(ben, 1))

	otherDevice := relayed("", ana, 1, `<x:reporter xmlns:x="urn:x-mcxloc:1" label="/cab"/>`)
	otherTrigger := relayed("", ben, 1, `<TriggerId>far</TriggerId>`)
	w.notify("active", otherDevice+seen(ana, 1)+otherTrigger+seen(ana, 2))
	w.hears("ana/cab 1, ben 1, ana 2")

	// What a crashed server sends again must not move the user backwards.
	w.notify("active", seen(ana, 1)+seen(ana, 2)+seen(ben, 2))
	w.hears("ben 2")

	// A late emergency report is followed by the latest again, which the subscriber must end up with.
	late := strings.Replace(relayed("", ana, 0, `<history-indicator xmlns="urn:x-mcxloc:1"/>`), "NonEmergency", "Emergency", 1)
	w.notify("active", late+seen(ana, 2))
	w.hears("ana 0, ana 2")
}

func TestWatchAtAnIntervalHidesNoLocation(t *testing.T) {
	t.Parallel()
	w := startWatch(t.Context(), t, lmc.Watch{Targets: users(ana), Interval: 10 * time.Second})
	contains(t, w.subscribed(), `interval="10"`)
	for range 2 {
		w.notify("active", seen(ana, 1))
		w.hears("ana 1")
	}
}

func TestWatchSubscribesAnewAfterA481(t *testing.T) {
	t.Parallel()
	w := watchBoth(t)
	w.notify("active", seen(ana, 1))
	w.hears("ana 1")
	w.soonRefreshed().Reply(481)
	w.hears("failure")
	contains(t, w.subscribed(), ana, ben)
	w.notify("active", bothOK+seen(ana, 1)+seen(ben, 2))
	w.hears("ana ok, ben ok, ben 2")
}

func TestWatchGoesOnAfterALostConnection(t *testing.T) {
	t.Parallel()
	w := watchBoth(t)
	w.Disconnect()
	w.refresh().Reply(200, "Expires: 120")
	w.notify("active", bothOK+seen(ana, 1))
	w.hears("ana 1")
}

func TestWatchDoesNotBringBackACancelledTarget(t *testing.T) {
	t.Parallel()
	w := startWatch(t.Context(), t, lmc.Watch{Targets: users(ana, "sip:ben@MC.example.org", cleo)})
	w.subscribed()
	w.notify("active", bothOK+status(cleo, "refused"))
	w.notify("active", status(ben, "refused"))
	w.soonRefreshed().Reply(481)
	body := w.subscribed()
	contains(t, body, ana, cleo) // what was never accepted was not cancelled
	lacks(t, body, "ben")
}

func TestWatchDoesNotBringBackATargetCancelledDuringAFailure(t *testing.T) {
	t.Parallel()
	w := watchBoth(t)
	w.Disconnect()
	w.refresh().Reply(503)
	w.hears("failure")
	w.notify("active", status(ben, "refused"))
	w.hears("ben refused")
	w.refresh().Reply(481)
	body := w.subscribed()
	contains(t, body, ana)
	lacks(t, body, ben)
}

func TestWatchKeepsATargetThatIsAcceptedAgain(t *testing.T) {
	t.Parallel()
	w := watchBoth(t)
	w.notify("active", status(ben, "refused"))
	w.notify("active", bothOK)
	w.soonRefreshed().Reply(481)
	contains(t, w.subscribed(), ana, ben)
}

func TestWatchTellsOfAnUnreadableNotification(t *testing.T) {
	t.Parallel()
	w := watchBoth(t)
	w.notifyBody(400, "active", "<notification")
	w.hears("failure")
	w.notify("active", seen(ana, 1))
	w.hears("ana 1")
}

func TestHowAWatchEnds(t *testing.T) {
	t.Parallel()
	t.Run("cancelled by its user", func(t *testing.T) {
		t.Parallel()
		w := watchBoth(t)
		w.notify("terminated;reason=noresource", "")
		equal(t, next(t, w.ended), nil)
	})
	t.Run("cancelled by another", func(t *testing.T) {
		t.Parallel()
		w := watchBoth(t)
		w.notify("terminated;reason=rejected", "")
		failsWith(t, next(t, w.ended), "another user has cancelled")
	})
	t.Run("lost with no target left", func(t *testing.T) {
		t.Parallel()
		w := watchBoth(t)
		w.notify("active", status(ana, "refused")+status(ben, "refused"))
		w.soonRefreshed().Reply(481)
		failsWith(t, next(t, w.ended), "every target has been cancelled")
	})
	t.Run("refused", func(t *testing.T) {
		t.Parallel()
		w := startWatch(t.Context(), t, lmc.Watch{Targets: users(ana)})
		w.Request("SUBSCRIBE").Reply(403)
		refusedWith(t, next(t, w.ended), sip.StatusForbidden)
	})
	t.Run("never answered", func(t *testing.T) {
		t.Parallel()
		ctx, pass := newDeadline(t)
		w := startWatch(ctx, t, lmc.Watch{Targets: users(ana)})
		w.Request("SUBSCRIBE")
		pass()
		failsWith(t, next(t, w.ended), w.Address()+": no answer")
	})
	t.Run("no target", func(t *testing.T) {
		t.Parallel()
		failsWith(t, next(t, startWatch(t.Context(), t, lmc.Watch{}).ended), "no user, group or alias")
	})
}
