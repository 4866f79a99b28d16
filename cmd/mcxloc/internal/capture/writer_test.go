package capture

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
	"github.com/mcxloc/mcxloc/sip"
)

func traffic() (all []Message) {
	exchange := func(transport sip.Transport, client, server, request string) {
		from, to, at := netip.MustParseAddrPort(client), netip.MustParseAddrPort(server), time.Unix(1772357400+int64(len(all)), 0)
		all = append(all, Message{Data: []byte(request), Time: at, Transport: transport, Source: from, Destination: to},
			Message{Data: []byte(answer), Time: at, Transport: transport, Source: to, Destination: from})
	}
	large := message("NOTIFY", "text/plain", strings.Repeat("made-up\r\n", 40_000))
	exchange(sip.UDP, "127.0.0.1:40001", "127.0.0.2:5070", request)
	exchange(sip.TCP, "[::1]:40002", "[::1]:5160", request)
	exchange(sip.TLS, "127.0.0.1:40003", "127.0.0.2:5061", request)
	exchange(sip.WSS, "[::1]:40004", "[::1]:443", request)
	exchange(sip.UDP, "[::1]:40005", "[::1]:5060", request)
	exchange(sip.TCP, "127.0.0.1:40006", "127.0.0.2:5070", large)
	exchange(sip.TCP, "127.0.0.1:40006", "127.0.0.2:5070", request)
	return all
}

func written(t testing.TB, messages []Message) []byte {
	var file bytes.Buffer
	w, err := NewWriter(&file)
	for _, m := range messages {
		if err == nil {
			err = w.Write(m)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func saved(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func wireshark(t *testing.T, program string, args ...string) []byte {
	t.Helper()
	command := exec.CommandContext(t.Context(), testprog.Require(t, program, "tshark"), args...)
	var stderr bytes.Buffer
	command.Stderr = &stderr
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v: %s", program, err, &stderr)
	}
	return out
}

func expectTraffic(t *testing.T, file []byte, want []Message) {
	t.Helper()
	found, notes := readAll(t, file)
	if len(found) != len(want) || notes != "" {
		t.Fatalf("found %d of %d, and %s", len(found), len(want), notes)
	}
	for i, m := range found {
		if w := want[i]; !bytes.Equal(m.Data, w.Data) || m.Source != w.Source || m.Destination != w.Destination || !m.Time.Equal(w.Time) {
			t.Errorf("message %d: %s > %s at %s: %.80q", i+1, m.Source, m.Destination, m.Time, m.Data)
		}
	}
}

func TestWhatIsWrittenIsReadBack(t *testing.T) { expectTraffic(t, written(t, traffic()), traffic()) }

func TestWiresharkReadsEachMessageAsSIP(t *testing.T) {
	path := saved(t, written(t, traffic()))
	var want string
	for _, m := range traffic() {
		want += fmt.Sprintf("%d\n", lengthIn(m.Data))
	}
	if got := wireshark(t, "tshark", "-n", "-r", path, "-Y", "sip", "-T", "fields", "-e", "sip.Content-Length"); string(got) != want {
		t.Errorf("the lengths are:\n%swant:\n%s", got, want)
	}
	if faulty := wireshark(t, "tshark", "-n", "-r", path, "-o", "ip.check_checksum:TRUE", "-o", "tcp.check_checksum:TRUE", "-o", "udp.check_checksum:TRUE",
		"-Y", "tcp.analysis.flags || _ws.malformed || ip.checksum.status==0 || tcp.checksum.status==0 || udp.checksum.status==0"); len(faulty) > 0 {
		t.Errorf("faulty frames:\n%s", faulty)
	}
}

func TestFilesOfWiresharkAreRead(t *testing.T) {
	plain := slices.Concat(traffic()[:4], traffic()[8:])
	path := saved(t, written(t, plain))
	for _, format := range []string{"pcap", "nsecpcap", "pcapng"} {
		expectTraffic(t, wireshark(t, "editcap", "-F", format, path, "-"), plain)
	}
	small := plain[:6] // tshark exports nothing above 256 KiB
	expectTraffic(t, wireshark(t, "tshark", "-n", "-r", saved(t, written(t, small)), "-U", "OSI layer 7", "-w", "-"), small)

	if found, _ := readAll(t, wireshark(t, "editcap", "-s", "130", path, "-")); !found[0].Partial || found[1].Partial || !found[2].Partial {
		t.Errorf("the snap length is not noticed: %+v", found[:3])
	}
	dump := saved(t, []byte(hex.Dump([]byte(request))))
	for _, transport := range []string{"-u", "-T"} {
		if found, _ := readAll(t, wireshark(t, "text2pcap", "-q", transport, "40000,5070", dump, "-")); string(found[0].Data) != request {
			t.Errorf("text2pcap %s: %q", transport, found[0].Data)
		}
	}
}
