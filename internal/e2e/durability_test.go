//go:build unix

package e2e

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestAcknowledgedReportsSurviveKill(t *testing.T) {
	t.Parallel()
	server := startExample(t)
	l := &load{t: t, senders: map[int]string{}}
	// Each round has another length, so that the kill meets the store in another state.
	for i, turns := range []int{20, 900, 3, 250, 1} {
		if i > 0 {
			server.Restart()
		}
		l.runUntilKill(server, turns)
	}

	stored := map[int]string{}
	for _, fix := range server.Fixes() {
		number := int(fix.Longitude / 360 * (1 << 24))
		if _, twice := stored[number]; twice || fix.User != l.senders[number] {
			t.Fatalf("report %d of %q is stored twice, or wrongly: %+v", number, l.senders[number], fix)
		}
		stored[number] = fix.User
	}
	var lost []int
	for _, number := range l.acknowledged {
		if stored[number] == "" {
			lost = append(lost, number)
		}
	}
	if len(lost) > 0 {
		t.Errorf("these reports got a 200 and are not in the store: %v", lost)
	}
	t.Logf("%d sent, %d acknowledged, %d stored", len(l.senders), len(l.acknowledged), len(stored))
}

// load is numbered reports from several peers.
type load struct {
	t            *testing.T
	senders      map[int]string // the user of each report
	acknowledged []int
}

// runUntilKill keeps a window of reports unanswered on each peer, and kills the server with all the windows full.
func (l *load) runUntilKill(server *proctest.LMS, turns int) {
	const window = 32
	var peers []*siptest.Peer
	for _, transport := range []string{"tcp", "tcp", "tcp", "tcp", "udp", "udp"} {
		peers = append(peers, siptest.New(l.t, transport))
	}
	for turn := range window + turns {
		for i, peer := range peers {
			if turn >= window {
				l.note(peer.Response(200))
			}
			number := len(l.senders) + 1
			l.senders[number] = fmt.Sprintf("sip:unit-%d@mc.example.org", i)
			sendReport(peer, server.Port.Addr(), l.senders[number], number)
		}
	}
	server.Kill()
	for _, peer := range peers {
		peer.Close()
		for len(peer.Responses()) > 0 {
			l.note(peer.Response(200))
		}
	}
}

func (l *load) note(response *siptest.Message) {
	number, err := strconv.Atoi(response.Header("Call-ID"))
	if err != nil {
		l.t.Fatalf("an answer to no report:\n%s", response)
	}
	l.acknowledged = append(l.acknowledged, number)
}
