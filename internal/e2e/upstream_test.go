//go:build unix

package e2e

import (
	"maps"
	"slices"
	"testing"

	"github.com/mcxloc/mcxloc/internal/proctest"
	"github.com/mcxloc/mcxloc/internal/siptest"
)

// story is what a scenario of testdata/sipp/as-msserver tells the LMS.
type story struct {
	scenario string
	target   target
	steps    [][]string // whom the desk may see after each NOTIFY; never Cleo, who does not share with it
}

var stories = []story{
	{"group", target{"group", "sip:grp-fire@mc.example.org"}, [][]string{{ana}, {ana, ben, dora}, {ben}, {}}},
	{"alias", target{"alias", "sip:fa-driver12@mc.example.org"}, [][]string{{ana}, {ben}, {ben, dora}, {}}},
}

func (s story) path(t *testing.T) string {
	return proctest.Testdata(t, asMSServer+"/"+s.scenario+".xml")
}

func TestSubscriberFollowsSIPpAsTheMCServiceServer(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		for _, s := range stories {
			t.Run(s.scenario, func(t *testing.T) { s.play(t, s.path(t), transport).Succeed() })
		}
	})
}

func TestAFailedCheckFailsSIPpAsTheMCServiceServer(t *testing.T) {
	t.Parallel()
	for _, s := range stories {
		for _, inverted := range inversions(t, s.path(t)) {
			mustFail(t, s.play(t, inverted, "tcp"), invertedCheck)
		}
	}
}

// play tells the story to a new LMS.
func (s story) play(t *testing.T, scenario, transport string) proctest.SIPp {
	t.Helper()
	lms := proctest.StartLMS(t, proctest.Edited(t, exampleConfig, "address: tcp:", "address: "+transport+":"))
	return s.tell(t, lms, scenario, transport)
}

// tell has everybody report after each step, and compares all that the subscriber gets with what it should.
func (s story) tell(t *testing.T, lms *proctest.LMS, scenario, transport string) proctest.SIPp {
	t.Helper()
	sipp := proctest.ServeSIPp(t, scenario, transport, lms.Upstream, len(s.steps))
	f, radios := follow(t, transport, lms.Port, s.target), siptest.New(t, transport)
	f.awaitResult("ok")

	var want []fix
	var before []string
	latest, number := map[string]int{}, 0
	for i, members := range s.steps {
		if i > 0 {
			proctest.StartSIPp(t, proctest.Testdata(t, asMSServer+"/cue.xml"), transport, lms.Upstream).Succeed()
		}
		for _, user := range members {
			if !slices.Contains(before, user) && latest[user] > 0 { // a newcomer's latest position comes at once
				want = append(want, fix{user, latest[user]})
			}
		}
		for _, user := range []string{ana, ben, cleo, dora} {
			number++
			sendReport(radios, lms.Port.Addr(), user, number)
			radios.Response(200)
			if latest[user] = number; slices.Contains(members, user) {
				want = append(want, fix{user, number})
			}
		}
		// Whoever leaves takes their queued reports with them, so the next step waits for these.
		f.await("the members and their reports have come", func() bool {
			return len(f.fixes) >= len(want) && slices.Equal(slices.Sorted(maps.Keys(f.members)), members)
		})
		before = members
	}
	f.unsubscribe()
	if !slices.Equal(f.fixes, want) {
		t.Errorf("the subscriber got\n%v, want\n%v", f.fixes, want)
	}
	return sipp
}
