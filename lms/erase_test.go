package lms

import (
	"bytes"
	"crypto/rand"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/sip"
)

// inFiles reports whether any file of a folder holds a text. A random one survives compression where it first stands.
func inFiles(t *testing.T, folder, text string) (found bool) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		data, _ := os.ReadFile(filepath.Join(folder, entry.Name())) // it may have been deleted since
		found = found || bytes.Contains(data, []byte(text))
	}
	return found
}

func TestEraseLeavesNothingOfAUser(t *testing.T) {
	t.Parallel()
	r, data := serveOnDisk(t, historyRights)
	secret, kept := rand.Text(), rand.Text()
	ana, ben := r.agent("ana"), r.agent("ben")
	ana.register("Call-ID: " + secret)
	twice := report(label(secret), aged(1, 0))
	ana.send(twice)
	ana.send(twice)
	ben.send(report(label(kept), at(2)))
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana"))
	desk.Request("NOTIFY")
	ana.send(report(label(secret), at(3)))
	r.restart("data: " + data + "\n" + historyRights) // so that tables hold it, and not only the log
	held := desk.Request("NOTIFY")
	ana.send(report(label(secret), at(4)))
	if !inFiles(t, data, secret) {
		t.Fatal("the search cannot find anything")
	}

	if fixes, err := r.server.Erase(sip.Identity(ana.id)); err != nil || fixes != 4 {
		t.Fatalf("erased %d fixes: %v", fixes, err)
	}
	siptest.Eventually(t, "no file holds it", func() bool { return !inFiles(t, data, secret) })
	held.Reply(200)
	ana.send(report(at(5)))
	desk.told("ana ok", "ana 5")
	r.delivered()
	same(t, r.stored(), "2", "5")
	same(t, r.audited(actionErase), "sip:lms@mc.example.org ["+ana.id+"] []")
	same(t, r.audited("subscribe"), uri("desk")+" ["+ana.id+"] []")

	r.restart("data: " + data + "\n" + historyRights)
	r.holds("ana", "ana 5")
	r.holds("ben", "ben/"+kept+" 2")
	desk.told("ana ok", "ana 5")
}

func TestEraseEndsTheUsersOwnSubscriptionsAndLogOns(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	c.logsOn("desk", radioA)
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana"))
	desk.told("ana ok")
	if _, err := r.server.Erase(sip.Identity(desk.id)); err != nil {
		t.Fatal(err)
	}
	desk.told("ana refused", "terminated;reason=rejected")
	r.crash(c.file)
	c.as(radioA).ask(404, "MESSAGE", report(at(1)))
	desk.refresh(481, body{})
}

func TestEraseNeedsRoomToRewriteTheStore(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	r.reports("ana")
	r.disk.used.Store(diskSize - inbound.DiskReserve)
	if _, err := r.server.Erase(sip.Identity(uri("ana"))); err == nil || !strings.Contains(err.Error(), "MiB of free disk") {
		t.Errorf("got %v", err)
	}
	r.holds("ana", "ana 1")
}

func TestEraseInAStoppedServer(t *testing.T) {
	t.Parallel()
	const dora = `users: [{identity: "tel:+15550100", ids: ["sip:dora@mc.example.org", "sip:dora-video@mc.example.org"]}]`
	r, data := serveOnDisk(t, usual+dora)
	r.reports("tel:+15550100", "ana")
	config := r.server.config
	if _, err := Erase(config, "sip:dora-video@mc.example.org", zerolog.Nop()); err == nil {
		t.Error("the store of a running server was opened")
	}
	r.stop()
	if fixes, err := Erase(config, "sip:dora-video@mc.example.org", zerolog.Nop()); err != nil || fixes != 1 {
		t.Fatalf("erased %d fixes: %v", fixes, err)
	}
	r.start("data: " + data + "\n" + usual + dora)
	same(t, r.stored(), "2")
	r.agent("desk").subscribe(subscribeTo(0, "dora", "ana")).told("dora ok", "ana ok", "ana 2")

	config.Data += "-mistyped"
	if _, err := Erase(config, "sip:ana@mc.example.org", zerolog.Nop()); err == nil || !strings.Contains(err.Error(), "holds no store") {
		t.Errorf("got %v", err)
	}
}

func TestBackupServesAsADataFolder(t *testing.T) {
	t.Parallel()
	r, _ := serveOnDisk(t, usual)
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana"))
	desk.told("ana ok")
	r.reports("ana")
	desk.told("ana 1")
	backup := filepath.Join(t.TempDir(), "backup")
	if err := r.server.Backup(backup); err != nil {
		t.Fatal(err)
	}
	if err := r.server.Backup(backup); err == nil || !strings.Contains(err.Error(), "must not exist yet") {
		t.Errorf("got %v", err)
	}
	if info, err := os.Stat(backup); err != nil || info.Mode().Perm() != 0o700 {
		t.Errorf("the backup is open to others: %v", err)
	}
	r.agent("ben").send(report(at(2)))
	r.restart("data: " + backup + "\n" + usual)
	same(t, r.stored(), "1")
	desk.upTo("ana 1")
}

func TestSubscriptionGoesOnFromAnOldBackup(t *testing.T) {
	t.Parallel()
	r, _ := serveOnDisk(t, usual)
	r.reports("ana")
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana"))
	desk.told("ana ok", "ana 1")
	backup := filepath.Join(t.TempDir(), "backup")
	if err := r.server.Backup(backup); err != nil {
		t.Fatal(err)
	}
	r.restart("data: " + backup + "\n" + usual)
	const seenSince = 3_000_000
	m := desk.Request("NOTIFY")
	for tries := 0; m.CSeq() <= seenSince; tries++ {
		if m.Reply(500); tries == 3 {
			t.Fatalf("CSeq is still %d", m.CSeq())
		}
		m = desk.Request("NOTIFY")
	}
	m.Reply(200)
	has(t, strings.Join(gist(t, m), "\n"), "ana 1")
	r.delivered()

	r.restart("data: " + backup + "\n" + usual)
	if next := desk.Accept("NOTIFY").CSeq(); next <= m.CSeq() {
		t.Errorf("CSeq went from %d back to %d", m.CSeq(), next)
	}
}
