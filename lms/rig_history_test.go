package lms

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// historyRights lets desk and chief ask for anyone's history, and has the MC service server mcs.
const historyRights = usual +
	`  - {who: ["sip:desk@mc.example.org", "sip:chief@mc.example.org"], may: [history], targets: ["sip:*@mc.example.org"]}` + "\n"

// second is so many seconds after 2024-03-01T08:00:00Z.
func second(n int) time.Time { return time.Date(2024, 3, 1, 8, 0, n, 0, time.UTC) }

func startAt(n int) string { return ` start="` + stamp(second(n)) + `"` }

func endAt(n int) string { return ` end="` + stamp(second(n)) + `"` }

// pastFix is a fix of some second. Code 0 is the 0, 0 of a receiver that has no position.
type pastFix struct {
	code, second int
	event        string
	more         string // further children of the report
}

// pastFixes are each measured at the second of their code. The event is "odd" or "even".
func pastFixes(codes ...int) (fixes []pastFix) {
	for _, code := range codes {
		fixes = append(fixes, pastFix{code: code, second: code, event: []string{"even", "odd"}[code%2]})
	}
	return fixes
}

func (f pastFix) report(more ...string) body {
	return report("<TriggerId>"+f.event+"</TriggerId>", location(point(f.code), measured(second(f.second))), f.more, strings.Join(more, ""))
}

func eventList(events ...string) (text string) {
	for _, event := range events {
		text += `<event id="` + event + `"/>`
	}
	return text
}

// historyOf is a request with the ID h1.
func historyOf(target, attributes string, events ...string) body {
	return profile("history-request", `id="h1" `+attributes, targets(target)+eventList(events...))
}

func historyCancel(target string) body { return profile("history-cancel", `id="h1"`, targets(target)) }

func historyStatusOf(names ...string) body {
	return profile("history-status-request", `id="s1"`, targets(names...))
}

// historyDocument is any document of the history flows, read without the product's own reader.
type historyDocument struct {
	XMLName  xml.Name
	ID       string    `xml:"id,attr"`
	Count    *int      `xml:"count,attr"`
	Start    time.Time `xml:"start,attr"`
	End      time.Time `xml:"end,attr"`
	Seq      int       `xml:"seq,attr"`
	Last     bool      `xml:"last,attr"`
	Complete string    `xml:"complete,attr"`
	Events   []struct {
		ID string `xml:"id,attr"`
	} `xml:"event"`
	Reports []reportElement `xml:"location-info>Report"`

	message *siptest.Message
}

func readHistory(t testing.TB, m *siptest.Message, root string) (doc historyDocument) {
	t.Helper()
	if err := xml.Unmarshal([]byte(m.Body), &doc); err != nil || doc.XMLName.Local != root {
		t.Fatalf("want a %s (%v), got:\n%s", root, err, m)
	}
	doc.message = m
	return doc
}

// takes accepts the next request, which must hold this document.
func (a *agent) takes(root string) historyDocument {
	a.rig.t.Helper()
	return readHistory(a.rig.t, a.Accept("MESSAGE"), root)
}

func (d historyDocument) events() (ids []string) {
	for _, event := range d.Events {
		ids = append(ids, event.ID)
	}
	return ids
}

// filters is the gist of a request: "3..7 count=2 odd" for a start and an end, in seconds, a count and an event. An
// instant after second 3 is "3+", and one before it "3-".
func (d historyDocument) filters() string {
	instant := func(t time.Time) string {
		if t.IsZero() {
			return ""
		}
		whole := t.Round(time.Second)
		return strconv.Itoa(int(whole.Sub(second(0))/time.Second)) + []string{"-", "", "+"}[t.Compare(whole)+1]
	}
	words := []string{instant(d.Start) + ".." + instant(d.End)}
	if d.Count != nil {
		words = append(words, fmt.Sprint("count=", *d.Count))
	}
	return strings.Join(append(words, d.events()...), " ")
}

// codes is the gist of a report: each latitude code, and on the last message "complete" or "incomplete".
func (d historyDocument) codes() (words []string) {
	for _, report := range d.Reports {
		words = append(words, cmp.Or(report.Latitude, "-"))
	}
	switch {
	case d.Complete == "false":
		return append(words, "incomplete")
	case d.Last:
		return append(words, "complete")
	}
	return words
}

// recorder is a device that has stored fixes.
type recorder struct {
	*agent
	label string
	fixes []pastFix
	page  int      // fixes in a message
	asked []string // the filters of each request that it has served
}

// recorder registers a device of ana.
func (r *rig) recorder(label string, codes ...int) *recorder {
	r.t.Helper()
	d := &recorder{agent: r.agent("ana"), label: label, fixes: pastFixes(codes...), page: 100}
	d.register(d.contact())
	return d
}

func (d *recorder) contact() string {
	return `Contact: [contact];+sip.instance="<urn:example:radio-` + d.label + `>"`
}

func (d *recorder) leave() { d.rig.t.Helper(); d.askToRegister(200, d.contact(), "Expires: 0") }

func (d *recorder) reporter() string {
	labelled := ""
	if d.label != "" {
		labelled = ` label="` + d.label + `"`
	}
	return `<reporter xmlns="urn:x-mcxloc:1"` + labelled + `><user id="` + d.id + `"/></reporter>`
}

func (d *recorder) live(fixes ...pastFix) {
	d.rig.t.Helper()
	for _, fix := range fixes {
		d.send(fix.report(d.reporter()))
	}
}

const lastPart = `last="true"`

// part is one message of a history report.
func (d *recorder) part(id string, seq int, attributes string, fixes ...pastFix) body {
	children := d.reporter()
	for _, fix := range fixes {
		children += fix.report().text
	}
	return profile("history-report", fmt.Sprintf(`id="%s" seq="%d" %s`, id, seq, attributes), children)
}

// status sums up the fixes. With an ID that nobody has asked with, it is an offer.
func (d *recorder) status(id string) body {
	attributes := fmt.Sprintf(`id="%s" count="%d"`, id, len(d.fixes))
	if all := selectFixes(d.fixes, historyDocument{}); len(all) > 0 {
		attributes += fmt.Sprintf(` oldest="%s" newest="%s"`, stamp(second(all[len(all)-1].second)), stamp(second(all[0].second)))
	}
	return profile("history-status", attributes, d.reporter()+eventList("odd"))
}

// selectFixes applies a request's filters, and puts the newest first.
func selectFixes(all []pastFix, request historyDocument) []pastFix {
	fixes := slices.DeleteFunc(slices.Clone(all), func(f pastFix) bool {
		return second(f.second).Before(request.Start) || !request.End.IsZero() && second(f.second).After(request.End) ||
			len(request.Events) > 0 && !slices.Contains(request.events(), f.event)
	})
	slices.SortStableFunc(fixes, func(a, b pastFix) int { return b.second - a.second })
	if request.Count != nil {
		return fixes[:min(len(fixes), *request.Count)]
	}
	return fixes
}

// answer sends all that a request asks for.
func (d *recorder) answer(request historyDocument) {
	d.rig.t.Helper()
	d.asked = append(d.asked, request.filters())
	fixes, seq := selectFixes(d.fixes, request), 1
	for ; len(fixes) > d.page; fixes, seq = fixes[d.page:], seq+1 {
		d.send(d.part(request.ID, seq, "", fixes[:d.page]...))
	}
	d.send(d.part(request.ID, seq, lastPart, fixes...))
}

// wasAsked demands the requests that the device has served since the last call.
func (d *recorder) wasAsked(filters ...string) {
	d.rig.t.Helper()
	same(d.rig.t, d.asked, filters...)
	d.asked = nil
}

// transcript is the messages of a transfer.
type transcript []historyDocument

func (all transcript) codes() (words []string) {
	for _, doc := range all {
		words = append(words, doc.codes()...)
	}
	return words
}

func (all transcript) text() (text string) {
	for _, doc := range all {
		text += doc.message.Body
	}
	return text
}

// transcribe takes a transfer from a message's number to its end, while up to two devices answer what they are asked.
// With any device, it goes on until no fetch is left.
func (a *agent) transcribe(seq int, devices ...*recorder) (all transcript) {
	t := a.rig.t
	t.Helper()
	var requests [2]<-chan *siptest.Message
	for i, d := range devices {
		requests[i] = d.Requests()
	}
	serve := func(d *recorder, m *siptest.Message) {
		m.Reply(200)
		d.answer(readHistory(t, m, "history-request"))
	}
	for len(all) == 0 || !all[len(all)-1].Last || len(devices) > 0 && a.rig.fetching() {
		select {
		case m := <-requests[0]:
			serve(devices[0], m)
		case m := <-requests[1]:
			serve(devices[1], m)
		case m := <-a.Requests():
			m.Reply(200)
			doc := readHistory(t, m, "history-report")
			if doc.ID != "h1" || doc.Seq != seq+len(all) {
				t.Fatalf("want message %d of h1, got:\n%s", seq+len(all), m)
			}
			all = append(all, doc)
		case <-time.After(siptest.Patience):
			t.Fatalf("the transfer stops after %q; the server's log:\n%s", all.codes(), &a.rig.log)
		}
	}
	return all
}

func (r *rig) fetching() (running bool) {
	r.server.rt.Locked(func() { running = peek(r.server.history, "fetches").Len() > 0 })
	return running
}

// waitingForFetch waits until so many requesters wait for one fetch.
func (r *rig) waitingForFetch(count int) {
	r.t.Helper()
	r.until("the requesters wait for the device", func(s *Server) bool {
		for _, f := range peek(s.history, "fetches").Seq2() {
			return peek(f, "waiters").Len() >= count
		}
		return false
	})
}

// recalls sends a request, and demands the gist of the whole transfer, such as "3 2 1 complete".
func (a *agent) recalls(request body, want string, devices ...*recorder) transcript {
	a.rig.t.Helper()
	a.send(request)
	return a.receives(1, want, devices...)
}

// receives demands the gist of a transfer from a message's number on.
func (a *agent) receives(seq int, want string, devices ...*recorder) transcript {
	a.rig.t.Helper()
	all := a.transcribe(seq, devices...)
	same(a.rig.t, all.codes(), strings.Fields(want)...)
	return all
}

// recorded starts a server, and registers a device of ana that has stored some fixes.
func recorded(t *testing.T, codes ...int) (r *rig, ana *recorder, desk *agent) {
	t.Helper()
	r = serve(t, historyRights)
	return r, r.recorder("", codes...), r.agent("desk")
}
