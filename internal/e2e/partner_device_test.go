//go:build unix

package e2e

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
)

const aidTrigger = "triggers: [{id: mutual-aid, kind: periodic, every: 1s}]"

func TestTriggerAcrossSystems(t *testing.T) {
	inBothDirections(t, func(t *testing.T, home, abroad system) {
		foreign := abroad.id("pia")
		radio := abroad.radio(foreign)
		if now := home.desk("trigger", foreign, "--now").Succeed().Locations(foreign); len(now) != 1 || !near(now[0], 48.8584, 2.2945) {
			t.Errorf("want one report at once, got %+v", now)
		}

		awaitAid(home.desk("trigger", foreign, "--file", proctest.Write(t, "aid.yaml", aidTrigger), "--follow"), foreign)
		home.desk("cancel", foreign).Succeed().AwaitStatus(foreign, "ok")
		awaitOriginal(radio)
	})
}

func TestTemporaryConfigurationAcrossSystems(t *testing.T) {
	inBothDirections(t, func(t *testing.T, home, abroad system) {
		foreign, file := abroad.id("pia"), proctest.Write(t, "aid.yaml", aidTrigger)
		radio := abroad.radio(foreign)
		configure := func(triggers string, flags ...string) map[string]string {
			t.Helper()
			answers := home.desk(append([]string{"configure", foreign}, flags...)...).Succeed().Lines()
			if len(answers) != 1 || answers[0].User != foreign || answers[0].Label != "cab radio" ||
				answers[0].Parameters["non-emergency-triggers"] != triggers || answers[0].Parameters["emergency-triggers"] != "unchanged" {
				t.Fatalf("want the device's word that its triggers are %s, got %+v", triggers, answers)
			}
			return answers[0].Parameters
		}

		if expiry := configure("applied", "--file", file, "--for", "3h")["expiry"]; expiry != "adjusted" {
			t.Errorf("the expiry is %s, though the target's server allows only 2 h", expiry)
		}
		awaitAid(radio, foreign)
		configure("applied", "--distance", "5", "--for", "10m")
		configure("restored", "--restore")
		awaitOriginal(radio)

		configure("applied", "--distance", "7", "--for", "1s")
		radio.Await("the radio has the trigger that expires", func() bool { return strings.Contains(radio.Stderr(), "every 7 m") })
		awaitOriginal(radio)
	})
}

func TestTemporaryConfigurationOutlastsAKillOfClientAndServer(t *testing.T) {
	inBothDirections(t, func(t *testing.T, home, abroad system) {
		foreign := abroad.id("pia")
		run := []string{"run", "--user", foreign, "--at", "48.8584,2.2945", "--data", t.TempDir()}
		radio := client(t, abroad.address(), run...)
		radio.AwaitLocations(foreign, 1)
		original := configurations(radio)[0]
		home.desk("configure", foreign, "--file", proctest.Write(t, "aid.yaml", aidTrigger), "--for", "10m").Succeed()

		radio.Kill()
		abroad.lms.Kill()
		abroad.lms.Restart()
		radio = client(t, abroad.address(), run...)
		awaitAid(radio, foreign)

		home.desk("configure", foreign, "--restore").Succeed()
		radio.Await("the original triggers are back", func() bool {
			logged := configurations(radio)
			return len(logged) > 1 && logged[0] != original && logged[len(logged)-1] == original
		})
	})
}

func awaitAid(p *proctest.Process, user string) {
	p.Await("the foreign desk's trigger fires", func() bool {
		return slices.ContainsFunc(p.Locations(user), func(l proctest.Line) bool { return slices.Contains(l.Triggers, "mutual-aid") })
	})
}

// configurations returns the triggers of each configuration that a radio has logged.
func configurations(radio *proctest.Process) (logged []string) {
	for line := range strings.Lines(radio.Stderr()) {
		if _, rest, found := strings.Cut(line, `"triggers":"`); found {
			triggers, _, _ := strings.Cut(rest, `","`)
			logged = append(logged, triggers)
		}
	}
	return logged
}

// awaitOriginal waits until a radio that has had other triggers is back at its first.
func awaitOriginal(radio *proctest.Process) {
	radio.Await("the original triggers are back", func() bool {
		logged := slices.Compact(configurations(radio))
		return len(logged) > 2 && logged[len(logged)-1] == logged[0]
	})
}
