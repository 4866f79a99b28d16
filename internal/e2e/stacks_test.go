//go:build unix

package e2e

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

const stacksConfig = "config/stacks-lms.yaml"

// startForStacks starts an LMS that believes nobody without a password, and offers only MD5.
func startForStacks(t *testing.T) *proctest.LMS {
	t.Helper()
	testprog.SkipIfShort(t)
	return proctest.StartLMS(t, proctest.Testdata(t, stacksConfig))
}

func TestJsSIPIsConfiguredAndSeenByWatch(t *testing.T) {
	t.Parallel()
	// South and west, so that the script's signs are tried.
	const latitude, longitude = -22.9519, -43.2105
	lms := startForStacks(t)
	watcher := watch(t, lms.Port.Over("tcp"), ana)
	radio := proctest.StartJsSIP(t, lms.Port, ana, passwordOf(ana), latitude, longitude)
	radio.AwaitOutput("registered")
	radio.AwaitOutput("configured to report every 2 s")
	for _, seen := range watcher.AwaitLocations(ana, 2) {
		if !near(seen, latitude, longitude) || !slices.Equal(seen.Triggers, []string{"periodic"}) {
			t.Errorf("watch shows %+v", seen)
		}
	}

	// An answer from the store would name its trigger.
	fresh := client(t, lms.Port.Over("tcp"), "locate", ana, "--user", desk, "--refresh").Succeed().Locations(ana)
	if len(fresh) != 1 || !near(fresh[0], latitude, longitude) || len(fresh[0].Triggers) > 0 {
		t.Errorf("located %+v", fresh)
	}
	radio.Stop()
}

func TestJsSIPIsRefusedWithAWrongPassword(t *testing.T) {
	t.Parallel()
	radio := proctest.StartJsSIP(t, startForStacks(t).Port, ana, passwordOf(ben), 48.8584, 2.2945)
	if code := radio.Wait(); code != 1 || radio.Stdout() != "" || !strings.Contains(radio.Stderr(), "registration failed") {
		t.Errorf("want a failed registration and the exit code 1, got %d", code)
	}
}

func TestBaresipRegistersWithAPassword(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		phone := proctest.StartBaresip(t, startForStacks(t).Port, transport, ana, passwordOf(ana))
		phone.AwaitOutput("SIP/2.0 401")
		phone.AwaitOutput("{0/" + strings.ToUpper(transport) + "/v4} 200 OK")
		// The LMS reaches the contact that was registered, though baresip has no use for a location body.
		phone.AwaitOutput("<Configuration")
		phone.Stop()
	})
}

func TestStackThatCannotAnswerTheDefaultOfferIsLogged(t *testing.T) {
	t.Parallel()
	testprog.SkipIfShort(t)
	lms := proctest.StartLMS(t, proctest.Edited(t, stacksConfig, "digest: [md5]\n", ""))
	phone := proctest.StartBaresip(t, lms.Port, "udp", ana, passwordOf(ana))
	phone.AwaitOutput("algorithm=SHA-256")
	lms.AwaitLog("never answered")
	lms.AwaitLog("digest: [md5]")
	if strings.Contains(phone.Stdout(), "\nAuthorization:") {
		t.Error("baresip has answered the challenge")
	}
}
