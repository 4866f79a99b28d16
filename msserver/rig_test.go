package msserver

import (
	"fmt"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/sip"
)

// rig is a server on a free loopback port, with a disk in memory and a clock that a test can put forward.
type rig struct {
	t        testing.TB
	config   Config
	capacity capacity
	disk     *disk
	ahead    atomic.Int64
	server   *Server
}

// uri spells out a name of the tests' domain.
func uri(name string) string {
	if strings.Contains(name, ":") {
		return name
	}
	return "sip:" + name + "@mc.example.org"
}

func id(name string) sip.Identity { return sip.Identity(uri(name)) }

func only(names ...string) (patterns []Pattern) {
	for _, name := range names {
		patterns = append(patterns, Pattern(uri(name)))
	}
	return patterns
}

func testConfig() Config {
	return Config{
		Identity: id("mcs"), Domain: "mc.example.org", Data: "data",
		Listen:  []sip.Address{{Transport: sip.UDP, Host: "127.0.0.1"}, {Transport: sip.TCP, Host: "127.0.0.1"}},
		Trusted: []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")},
		Servers: []sip.Identity{id("gms")},
		LMS:     LMS{Identity: id("lms"), Address: sip.Address{Transport: sip.TCP, Host: "127.0.0.1", Port: 5060}},
		Groups: []Group{
			{ID: id("all")},
			{ID: id("fire"), Members: only("ana", "ben")},
			{ID: id("staff"), Members: only("ana"), Implicit: []sip.Identity{id("chief")}},
		},
		Aliases: []Alias{
			{ID: id("medic"), Users: only("ana", "ben")},
			{ID: id("driver"), MaxHolders: 1, TakeOver: true},
			{ID: id("crew"), MaxHolders: 2, TakeOver: true},
			{ID: id("pilot"), MaxHolders: 1},
		},
	}
}

func newRig(t testing.TB, adjustments ...func(*rig)) *rig {
	r := &rig{t: t, config: testConfig(), capacity: fullCapacity, disk: &disk{MemFS: vfs.NewCrashableMem()}}
	for _, adjust := range adjustments {
		adjust(r)
	}
	r.start()
	return r
}

func shortExpiry(r *rig) { r.config.MinExpires = time.Second }

func lab(r *rig) {
	listen := r.config.Listen
	r.config = LabConfig()
	r.config.Listen, r.config.Data = listen, "data"
}

func (r *rig) tryStart() (*Server, error) {
	around := surroundings{capacity: r.capacity, now: func() time.Time { return time.Now().Add(time.Duration(r.ahead.Load())) }}
	if r.disk != nil {
		around.files = r.disk
	}
	return start(r.config, zerolog.Nop(), around)
}

func (r *rig) start() {
	r.t.Helper()
	server, err := r.tryStart()
	if err != nil {
		r.t.Fatal(err)
	}
	r.server = server
	r.t.Cleanup(func() { _ = server.Close() })
}

// crash stops the server, and keeps only what it had synced before.
func (r *rig) crash() {
	left := &disk{MemFS: r.disk.CrashClone(vfs.CrashCloneCfg{})}
	_ = r.server.Close()
	r.disk = left
}

// restart comes back on another port, since any other test may have taken the old one.
func (r *rig) restart() {
	r.t.Helper()
	r.crash()
	r.start()
}

func (r *rig) pass(d time.Duration) { r.ahead.Add(int64(d)) }

func (r *rig) addr() string { return fmt.Sprintf("127.0.0.1:%d", r.server.Addresses()[0].Port) }

// disk lets a test hold up or fail the syncs of Pebble's log.
type disk struct {
	*vfs.MemFS
	hook atomic.Pointer[func() error]
}

func (d *disk) onSync(hook func() error) { d.hook.Store(&hook) }

func (d *disk) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	file, err := d.MemFS.Create(name, category)
	if err == nil && strings.HasSuffix(name, ".log") {
		file = hookedFile{file, d}
	}
	return file, err
}

type hookedFile struct {
	vfs.File
	disk *disk
}

func (f hookedFile) SyncData() error {
	if hook := f.disk.hook.Load(); hook != nil {
		if err := (*hook)(); err != nil {
			return err
		}
	}
	return f.File.SyncData()
}

func equal[T comparable](t testing.TB, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("got  %v\nwant %v", got, want)
	}
}

func contains(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Fatalf("%q is not in:\n%s", part, text)
		}
	}
}
