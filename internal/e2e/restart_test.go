//go:build unix

package e2e

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestSubscriptionGoesOnInItsDialog(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		server := startExample(t)
		subscriber, radio := siptest.New(t, transport), siptest.New(t, transport)
		accepted := subscriber.Ask(server.Port.Addr(), 200, subscribeHead(), subscriptionTo(ana))
		cseq := subscriber.Accept("NOTIFY").CSeq()
		notified := func() *siptest.Message {
			m := subscriber.Request("NOTIFY")
			if m.Header("Call-ID") != accepted.Header("Call-ID") || m.Header("From") != accepted.Header("To") ||
				m.Header("To") != accepted.Header("From") || m.CSeq() <= cseq {
				t.Fatalf("want a CSeq above %d in the dialog of\n%s\ngot\n%s", cseq, accepted, m)
			}
			cseq = m.CSeq()
			return m
		}
		var sent, seen []int
		report := func() {
			sent = append(sent, len(sent)+1)
			sendReport(radio, server.Port.Addr(), ana, len(sent))
			radio.Response(200)
		}

		// The stop puts a checkpoint between the two kills.
		for _, end := range []func(*proctest.Process){(*proctest.Process).Kill, (*proctest.Process).Stop, (*proctest.Process).Kill} {
			// While one NOTIFY is unanswered no other is sent, so all that follows it comes from the new process.
			report()
			notified()
			for range 20 {
				report()
			}
			end(server.Process)
			radio.Disconnect()
			server.Restart()

			// The first NOTIFY must come unprompted. The report after it then marks the end of the backlog.
			m := notified()
			for report(); ; m = notified() {
				m.Reply(200)
				for _, number := range numbersIn(m) {
					if !slices.Contains(seen, number) {
						seen = append(seen, number)
					}
				}
				if slices.Contains(seen, len(sent)) {
					break
				}
			}
			if !slices.Equal(seen, sent) {
				t.Fatalf("of %d acknowledged reports, the subscriber got %v", len(sent), seen)
			}
		}
	})
}

func TestRegistrationReachesItsDeviceAfterKill(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		server := startExample(t)
		address := server.Port.Addr()
		radio, console := siptest.New(t, transport), siptest.New(t, transport)
		register := strings.NewReplacer("REGISTER sip:lms@", "REGISTER sip:", "To: <sip:lms@", "To: <sip:ana@")
		radio.Ask(address, 200, register.Replace(head("REGISTER", ana, "[unique]", "Contact: [contact]\nExpires: 600")), "")
		radio.Accept("MESSAGE")
		server.Kill()
		radio.Disconnect()
		server.Restart()

		// Ana has never reported, so only her registration leads to her.
		console.Ask(address, 200, head("MESSAGE", desk, "[unique]", locationType),
			`<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"><Request RequestId="q1" refresh="true">
			<targets xmlns="urn:x-mcxloc:1"><user id="`+ana+`"/></targets></Request></location-info>`)
		requestID := regexp.MustCompile(`RequestId=("[^"]+")`)
		var asked []string
		for asked == nil { // the configuration may come again first
			asked = requestID.FindStringSubmatch(radio.Accept("MESSAGE").Body)
		}
		radio.Ask(address, 200, head("MESSAGE", ana, "[unique]", locationType), numberedReport(7, "ReportID="+asked[1]))
		if answer := console.Accept("MESSAGE"); !slices.Equal(numbersIn(answer), []int{7}) {
			t.Errorf("want report 7, got\n%s", answer)
		}
	})
}

func TestClientsGoOnAfterKill(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		const places = 40
		server := proctest.StartLMS(t, withoutPeriod(t, exampleConfig))
		address := server.Port.Over(transport)
		watcher := watch(t, address, ana)
		radio := drive(t, address, ana, route(t, 1, places, nil))
		watcher.AwaitLocations(ana, 3)
		server.Kill()
		server.Restart()

		// What the radio could not report is not replayed, so only the history has it.
		awaitPlace(radio, ana, places)
		checkPlaces(t, client(t, address, "history", ana).Succeed().Locations(ana), places)
		client(t, address, "locate", ana).Succeed().AwaitLocations(ana, 1)
		radio.Stop()
		awaitAll(t, watcher, radio.Locations(ana))
		watcher.Stop()
		server.Stop()
	})
}
