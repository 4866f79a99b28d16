//go:build unix

package e2e

import (
	"testing"
)

func TestLeaveThatWaitsSurvivesARestart(t *testing.T) {
	t.Parallel()
	lms, msserver := startBoth(t)
	group := target{"group", "sip:grp-all@mc.example.org"}
	users := newFleet(t, group.id, lms.Port, msserver.Port)
	users.change([]string{ana, ben}, nil)
	slow, prompt := follow(t, "tcp", lms.Port, group), follow(t, "tcp", lms.Port, group)
	for _, f := range []*follower{slow, prompt} {
		f.await("both are in", func() bool { return len(f.members) == 2 })
	}

	// The slow subscriber leaves a NOTIFY unanswered, so Ana's leaving waits behind it. The other shows when it does.
	users.report([]string{ben})
	slow.peer.Request("NOTIFY")
	users.change(nil, []string{ana})
	prompt.await("Ana has left", func() bool { return !prompt.members[ana] })
	lms.Stop()
	lms.Restart()

	// Dora's joining marks the end of the backlog.
	users.change([]string{dora}, nil)
	slow.await("Dora is in", func() bool { return slow.members[dora] })
	if slow.members[ana] {
		t.Error("the subscriber is never told that Ana has left")
	}
}
