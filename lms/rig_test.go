package lms

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

// baseFile begins the file of every rig.
const baseFile = `identity: sip:lms@mc.example.org
domain: mc.example.org
listen: [udp://127.0.0.1:0, tcp://127.0.0.1:0]
trusted: [127.0.0.1]
min-expires: 1s
`

// usual lets desk and chief locate anyone and chief cancel for others, and has the MC service server mcs.
const usual = `
servers: [{identity: "sip:mcs@mc.example.org"}]
policy:
  - {who: ["sip:desk@mc.example.org", "sip:chief@mc.example.org"], may: [request, subscribe], targets: ["sip:*@mc.example.org"]}
  - {who: ["sip:chief@mc.example.org"], may: [cancel-others], targets: ["sip:*@mc.example.org"]}
`

// rig is a server on loopback, with its store on a disk in memory.
type rig struct {
	t      testing.TB
	server *Server
	addr   string // for UDP and TCP; a restart changes it
	disk   *disk
	log    testprog.Output
	skips  *skippingClock
}

// serve starts a server whose file is baseFile and then the given YAML.
func serve(t testing.TB, yaml string) *rig {
	t.Helper()
	r := &rig{t: t, disk: &disk{MemFS: vfs.NewCrashableMem()}}
	r.start(yaml)
	return r
}

// serveOnDisk is serve with a real data folder.
func serveOnDisk(t testing.TB, yaml string) (r *rig, data string) {
	t.Helper()
	r, data = &rig{t: t}, filepath.Join(t.TempDir(), "data")
	r.start("data: " + data + "\n" + yaml)
	return r, data
}

func writeFile(t testing.TB, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "lms.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func (r *rig) start(yaml string) {
	r.t.Helper()
	r.startFile(baseFile + yaml)
}

func (r *rig) startFile(text string) {
	r.t.Helper()
	config, _, err := LoadConfig(writeFile(r.t, text))
	if err != nil {
		r.t.Fatal(err)
	}
	storage := journal.Options{Log: zerolog.New(&r.log).Level(zerolog.InfoLevel)}
	if r.disk != nil {
		storage.FS, config.Data = r.disk, "/data"
	}
	server, err := start(config, storage, r.clock())
	if err != nil {
		r.t.Fatal(err)
	}
	r.t.Cleanup(func() { _ = server.Close() })
	r.server, r.addr = server, "127.0.0.1:"+strconv.Itoa(int(server.Addresses()[0].Port))
}

func (r *rig) stop() {
	r.t.Helper()
	if err := r.server.Close(); err != nil {
		r.t.Fatal(err)
	}
}

// restart stops the server cleanly, and starts another on its store.
func (r *rig) restart(yaml string) {
	r.t.Helper()
	r.stop()
	r.start(yaml)
}

// crash starts another server on no more than was synced.
func (r *rig) crash(yaml string) {
	r.t.Helper()
	left := r.disk.afterCrash()
	r.stop()
	r.disk = left
	r.start(yaml)
}

// until polls a condition on the server's state, under its lock.
func (r *rig) until(what string, holds func(*Server) bool) {
	r.t.Helper()
	siptest.Eventually(r.t, what, func() (held bool) {
		r.server.rt.Locked(func() { held = holds(r.server) })
		return held
	})
}

// delivered waits until the server has taken in the answer to every NOTIFY.
func (r *rig) delivered() {
	r.t.Helper()
	r.until("no subscriber is owed anything", func(s *Server) bool {
		for _, sub := range s.subscriptions.List(s.claims.NodeOf) {
			if sub.Queued > 0 {
				return false
			}
		}
		return true
	})
}

// stored returns the latitude code of each fix in the log, or "-" for one that has none.
func (r *rig) stored() []string { return fixesIn(r.t, r.server.store) }

func fixesIn(t testing.TB, store *journal.Store) (codes []string) {
	t.Helper()
	err := store.Records(0, func(record *journal.Record) error {
		switch {
		case record.Fix == nil:
		case record.Fix.Report.Location.Point == nil:
			codes = append(codes, "-")
		default:
			codes = append(codes, strconv.Itoa(int(record.Fix.Report.Location.Point.Latitude)))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return codes
}

func same(t testing.TB, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("got  %q\nwant %q", got, want)
	}
}

// has demands each of some pieces in a text, and lacks forbids them.
func has(t testing.TB, text string, pieces ...string) {
	t.Helper()
	for _, piece := range pieces {
		if !strings.Contains(text, piece) {
			t.Errorf("%q is not in:\n%s", piece, text)
		}
	}
}

func lacks(t testing.TB, text string, pieces ...string) {
	t.Helper()
	for _, piece := range pieces {
		if strings.Contains(text, piece) {
			t.Errorf("%q is in:\n%s", piece, text)
		}
	}
}

// numbered returns the prefix with each number from first to last.
func numbered(prefix string, first, last int) (lines []string) {
	for n := first; n <= last; n++ {
		lines = append(lines, prefix+strconv.Itoa(n))
	}
	return lines
}
