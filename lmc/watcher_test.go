package lmc_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// watcher is a client in Watch, with its notifier.
type watcher struct {
	*server
	ended  <-chan error
	told   chan string      // a line for each callback
	dialog *siptest.Message // the SUBSCRIBE that began it
	cseq   int
}

// startWatch returns before the SUBSCRIBE is answered.
func startWatch(ctx context.Context, t *testing.T, watch lmc.Watch) *watcher {
	t.Helper()
	w := &watcher{server: newServer(t, "tcp", lmc.Config{User: desk}), told: make(chan string, 64)}
	watch.OnFailure = func(error) { w.told <- "failure" }
	watch.OnNotification = func(n *xmlschema.Notification) {
		var items []string
		for _, s := range n.Statuses {
			items = append(items, fmt.Sprintf("%s %s", s.Target, s.Result))
		}
		for _, c := range n.Changes {
			items = append(items, string(c.User)+map[bool]string{false: " joined", true: " left"}[c.Left])
		}
		for _, r := range n.Reports {
			items = append(items, fmt.Sprintf("%s%s %d", r.User, r.Reporter.Label, r.Location.Time.Second()))
		}
		w.told <- strings.NewReplacer("sip:", "", "@mc.example.org", "").Replace(strings.Join(items, ", "))
	}
	w.ended = w.call(func() error { return w.client.Watch(ctx, watch) })
	return w
}

// watchBoth has a subscription to ana and ben that both were accepted for.
func watchBoth(t *testing.T) *watcher {
	t.Helper()
	w := startWatch(t.Context(), t, lmc.Watch{Targets: users(ana, ben)})
	w.subscribed()
	w.notify("active", bothOK)
	w.hears("ana ok, ben ok")
	return w
}

var bothOK = status(ana, "ok") + status(ben, "ok")

// subscribed accepts a SUBSCRIBE that starts a dialog, and returns its body.
func (w *watcher) subscribed() string {
	w.t.Helper()
	w.dialog = w.Request("SUBSCRIBE")
	lacks(w.t, w.dialog.Header("To"), "tag=")
	w.dialog.Reply(200, "Expires: 120", "Contact: [contact]")
	w.learnContact(w.dialog)
	return w.dialog.Body
}

// refresh returns a SUBSCRIBE in the dialog, which is not yet answered.
func (w *watcher) refresh() *siptest.Message {
	w.t.Helper()
	m := w.Request("SUBSCRIBE")
	equal(w.t, m.Header("Call-ID"), w.dialog.Header("Call-ID"))
	return m
}

// soonRefreshed shortens the subscription, and returns the refresh that this brings on.
func (w *watcher) soonRefreshed() *siptest.Message {
	w.t.Helper()
	w.notify("active;expires=1", "")
	return w.refresh()
}

func (w *watcher) notify(state, content string) {
	w.t.Helper()
	w.notifyBody(200, state, `<notification xmlns="urn:x-mcxloc:1" subscriber="`+desk+`">`+content+`</notification>`)
}

func (w *watcher) notifyBody(status int, state, body string) {
	w.t.Helper()
	w.cseq++
	w.Ask(w.contact, status, fmt.Sprintf(`NOTIFY sip:desk@%s SIP/2.0
Via: [via]
Max-Forwards: 70
From: <sip:lms@mc.example.org>;tag=peer
To: %s
Call-ID: %s
CSeq: %d NOTIFY
Contact: [contact]
Event: mcx-location
Subscription-State: %s
Content-Type: %s`, w.contact, w.dialog.Header("From"), w.dialog.Header("Call-ID"), w.cseq, state, profileType), body)
}

func (w *watcher) hears(want string) {
	w.t.Helper()
	equal(w.t, next(w.t, w.told), want)
}

func seen(user string, second int) string { return relayed("", user, second, "") }
