//go:build unix

package e2e

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestHangUpReloadsTheFile(t *testing.T) {
	t.Parallel()
	server := startExample(t)
	watcher, radio := watch(t, server.Port.Over("tcp"), ana), siptest.New(t, "tcp")
	const right = "may: [request, history, subscribe, configure]"
	if server.Reload(right, "may: [request, subscrbe]") || !strings.Contains(server.Stderr(), `unknown action \"subscrbe\"`) {
		t.Fatal("a bad file was taken, or its fault not named")
	}
	sendReport(radio, server.Port.Addr(), ana, 1)
	awaitNumber(watcher, ana, 1)

	if !server.Reload("subscrbe", "history") {
		t.Fatal("a good file was not taken")
	}
	watcher.AwaitStatus(ana, "refused")
	if watcher.Wait() != 1 {
		t.Error("the watcher does not fail when its subscription is ended")
	}
	server.Stop()
}

func TestBackupAndErase(t *testing.T) {
	t.Parallel()
	server, radio := startExample(t), siptest.New(t, "tcp")
	for number, user := range []string{ana, ana, ben, cleo} {
		sendReport(radio, server.Port.Addr(), user, number+1)
		radio.Response(200)
	}
	backup := filepath.Join(t.TempDir(), "backup")
	server.Maintain("backup", backup).Succeed()
	if out := server.Maintain("erase", "ana").Succeed().Stdout(); out != ana+": erased, with 2 fixes\n" {
		t.Errorf("erase printed %q", out)
	}

	server.Kill() // which leaves its socket behind
	server.Maintain("erase", ben).Succeed()
	if late := server.Maintain("backup", backup+"2"); late.Wait() != 1 || !strings.Contains(late.Stderr(), "copy the folder") {
		t.Error("the backup of a stopped server does not say what to do")
	}
	if left := server.Fixes(); len(left) != 1 || left[0].User != cleo {
		t.Errorf("the store holds %+v", left)
	}
	if saved := proctest.Mcxloc(t, "export", "fixes", "--json", "--data", backup).Succeed().Lines(); len(saved) != 4 {
		t.Errorf("the backup holds %+v", saved)
	}
	server.Restart()
	server.Maintain("erase", cleo).Succeed()
	server.Stop()
}
