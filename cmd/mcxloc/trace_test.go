package main

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/cmd/mcxloc/internal/capture"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
	"github.com/mcxloc/mcxloc/sip"
)

func TestTraceAndCaptureOfARunningServer(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lms.pcap")
	s := startServer(t, "--trace", "--pcap", path)
	s.radio("ana", "--trace").says("sent tcp", "MESSAGE report", "received tcp", "MESSAGE configuration")
	s.radio("ben")
	s.lmc("locate ana --trace").exits(0).says("location of sip:ana@mc.example.org")
	s.says("latitude", "48.858395° (code 4553932)", "(answers #")

	siptest.Eventually(t, "the capture can be read while it is written", func() bool {
		c := start(t, "decode --brief", path)
		<-c.done
		return strings.Contains(c.stdout.String(), "MESSAGE outcome")
	})
	text := start(t, "decode --strict --brief --user ben", path).exits(0).prints("sip:ben@mc.example.org at 48.85840", "200 OK").stdout.String()
	if strings.Contains(text, "sip:ana") {
		t.Errorf("the filter lets ana through:\n%s", text)
	}
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the capture's mode: %v, %v", info, err)
	}
}

func TestMCServiceServerAndItsCommandsTrace(t *testing.T) {
	server := start(t, "msserver --trace --listen tcp://127.0.0.1:0 --data", t.TempDir()).says(`"serving"`)
	_, rest, _ := strings.Cut(server.stderr.String(), `"tcp://`)
	address, _, _ := strings.Cut(rest, `"`)
	start(t, "msserver affiliate ana grp-fire --trace --mc-server", "tcp://"+address).exits(0).says("PUBLISH affiliation")
	server.says("PUBLISH affiliation")

	s := startServer(t)
	s.radio("ana")
	start(t, "msserver locate ana --trace --lms", "tcp://"+s.hostPort).exits(0).says("MESSAGE report")
}

func TestFullDiskEndsOnlyTheCapture(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip(err)
	}
	s := startServer(t, "--pcap", "/dev/full")
	s.radio("ana").stop()
	if log := s.stop().stderr.String(); strings.Count(log, "no space left") != 1 {
		t.Errorf("the log:\n%s", log)
	}
}

func TestCaptureOverwritesNoOtherFile(t *testing.T) {
	path := writeFile(t, "lms.yaml", configHead)
	start(t, "lms --listen tcp://127.0.0.1:0 --data", t.TempDir(), "--pcap", path).exits(2).says("is no capture")
	if text, _ := os.ReadFile(path); string(text) != configHead {
		t.Errorf("it now holds %q", text)
	}
}

func TestStalledTraceDropsAndSaysSo(t *testing.T) {
	var log testprog.Output
	var written []string
	stalled, resume := make(chan struct{}), make(chan struct{})
	queue := newTraceQueue("--trace", zerolog.New(&log), func(m capture.Message) {
		if written = append(written, string(m.Data)); len(written) == 1 {
			close(stalled)
			<-resume
		}
	})
	for i := range 1 + maxQueued + 5 {
		queue.add(sip.Packet{Data: []byte(strconv.Itoa(i))})
		<-stalled
	}
	close(resume)
	queue.close()
	queue.add(sip.Packet{})
	if len(written) != 1+maxQueued || !strings.Contains(log.String(), `"dropped":5`) {
		t.Fatalf("%d written, and the log says: %s", len(written), &log)
	}
	for i, text := range written {
		if text != strconv.Itoa(i) {
			t.Fatalf("%s is in place %d", text, i)
		}
	}
}
