//go:build linux

package main

import (
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"

	"github.com/mcxloc/mcxloc/lms"
)

const (
	domain      = "mc.example.org"
	lmsIdentity = "sip:lms@" + domain
)

// The subscribers are few identities with many subscriptions, so their limits are raised.
const lmsFile = `identity: ` + lmsIdentity + `
domain: ` + domain + `
listen: [udp://127.0.0.1:%[1]d, tcp://127.0.0.1:%[1]d]
http: 127.0.0.1:%[2]d
trusted: [127.0.0.1]
limits: {rate: 20000, subscriptions: 100000}
policy: [{who: ["sip:desk*@` + domain + `"], may: [subscribe], targets: ["sip:*@` + domain + `"]}]
`

// server is the LMS's process, and what outlasts it.
type server struct {
	*process
	args []string
	data string
}

// startLMS starts one with an empty store, and with more in its file. The name is that of its profile.
func (b *bench) startLMS(name, more string) (*server, error) {
	folder, err := os.MkdirTemp(b.folder, "lms")
	if err != nil {
		return nil, err
	}
	port, file := freePort(), filepath.Join(folder, "lms.yaml")
	if err := os.WriteFile(file, fmt.Appendf(nil, lmsFile+more, port, port+1), 0o600); err != nil {
		return nil, err
	}
	s := &server{data: filepath.Join(folder, "data")}
	s.args = []string{b.binary, "lms", "--config", file, "--data", s.data}
	if b.profiles != "" {
		s.args = append(s.args, "--cpu-profile", filepath.Join(b.profiles, name+".pprof"))
	}
	s.process, err = b.start(port, s.args...)
	return s, err
}

func (s *server) discard() {
	s.stop()
	_ = os.RemoveAll(s.data)
}

// checkStored stops the server, and counts the fixes in its store.
func (s *server) checkStored(want int) error { return s.checkStoredBetween(want, want) }

func (s *server) checkStoredBetween(accepted, most int) error {
	s.stop()
	stored := 0
	if err := lms.ReadFixes(s.data, "", func(lms.Fix) error { stored++; return nil }); err != nil || stored >= accepted && stored <= most {
		return err
	}
	return fmt.Errorf("%d reports got 200, and %d are stored", accepted, stored)
}

func (s *server) metric(name string) (value float64, err error) {
	response, err := http.Get(fmt.Sprintf("http://127.0.0.1:%d/metrics", s.port+1))
	if err != nil {
		return 0, err
	}
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	if err == nil {
		_, line, _ := strings.Cut(string(text), "\n"+name+" ")
		_, err = fmt.Sscan(line, &value)
	}
	return value, err
}

func (s *server) diskUse() (bytes int64) {
	_ = filepath.Walk(s.data, func(_ string, info fs.FileInfo, err error) error {
		if err == nil { // a file may go while it is counted
			bytes += info.Size()
		}
		return nil
	})
	return bytes
}
