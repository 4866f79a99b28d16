package capture

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"
)

// All messages in these tests are made up.
const body = "<location-info xmlns=\"urn:x\">\r\n  <Report/>\r\n</location-info>"

func message(method, mediaType, body string) string {
	return fmt.Sprintf("%s sip:lms@mc.example.org SIP/2.0\r\nVia: SIP/2.0/TCP 127.0.0.1\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n%s",
		method, mediaType, len(body), body)
}

var (
	request = message("MESSAGE", "application/xml", body)
	answer  = "SIP/2.0 200 OK\r\nContent-Length: 0\r\n\r\n"
)

func readAll(t *testing.T, data []byte) (found []Message, notes string) {
	t.Helper()
	list, err := Read(bytes.NewReader(data), func(m Message) error {
		found = append(found, m)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return found, strings.Join(list, "\n")
}

func prefixed(prefix, text string) string {
	return prefix + strings.ReplaceAll(text, "\n", "\n"+prefix)
}

func zipped(data string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(data))
	_ = w.Close()
	return out.String()
}

var (
	nested    = message("REGISTER", "message/sip", request)
	multipart = "--b\r\nContent-Type: message/sip\r\n\r\n" + request + "\r\n--b\r\nContent-Type: message/sip\r\n\r\n" + answer + "\r\n--b--"
	pastings  = map[string][]string{ // the text, then what is in it
		"joined":           {request + answer + request, request, answer, request},
		"LF":               {strings.ReplaceAll(request, "\r", ""), request},
		"CR":               {strings.ReplaceAll(request, "\n", ""), request},
		"BOM":              {"\ufeff" + request, request},
		"UTF-16":           {"\xff\xfe" + strings.Join(strings.Split(request, ""), "\x00") + "\x00", request},
		"gzip":             {zipped(request), request},
		"indented":         {prefixed("    ", request), request},
		"indented but one": {prefixed("\t", request)[1:], request},
		"mail":             {"Ana wrote:\n" + strings.ReplaceAll(prefixed("> ", request), "> \r", ">\r") + "\n\nWhy <this>?\n", request},
		"Markdown":         {"See:\n```sip\n" + request + "\n```\nand\n```xml\n" + body + "\n```\n", request, body},
		"log line":         {"12:00:01 got: " + request + "\n12:00:02 <-- sent: " + answer + "12:00:03 idle\n", request, answer},
		"log prefix":       {strings.Replace(prefixed("12:00:01 D/sip: ", request), "01", "00", 1), request},
		"JSON":             {`{"sip":` + strconv.Quote(request) + `,"more":"x"}` + "\n" + `{"sip":` + strconv.Quote(answer) + "}", request, answer},
		"escapes":          {strings.ReplaceAll(request, "\r\n", `\r\n`), request},
		"Wireshark":        {strings.ReplaceAll(request, "\r\n", `\r\n`+"\n"), request},
		"syslog":           {"kamailio[1]: " + strings.ReplaceAll(request, "\r\n", "#015#012"), request},
		"third party":      {nested + "\n" + answer, nested, answer},
		"in multipart":     {message("REGISTER", "multipart/mixed;boundary=b", multipart) + "\nbye", message("REGISTER", "multipart/mixed;boundary=b", multipart)},
		"bare multipart":   {multipart, multipart},
		"two bodies":       {"<?xml version=\"1.0\"?>\n<!-- <a> -->\n" + body + "\n<outcome id=\"1\"/>\nbye", "<?xml version=\"1.0\"?>\n<!-- <a> -->\n" + body, `<outcome id="1"/>`},
	}
)

func TestPastedText(t *testing.T) {
	plain := func(text string) string { return strings.TrimSpace(strings.ReplaceAll(text, "\r", "")) }
	for name, texts := range pastings {
		t.Run(name, func(t *testing.T) {
			found, _ := readAll(t, []byte(texts[0]))
			if len(found) != len(texts)-1 {
				t.Fatalf("found %d: %+v", len(found), found)
			}
			for i, m := range found {
				if plain(string(m.Data)) != plain(texts[i+1]) || !m.Pasted {
					t.Errorf("got %q, want %q", m.Data, texts[i+1])
				}
			}
		})
	}
}

func sippLog() string {
	rule := strings.Repeat("-", 47)
	return fmt.Sprintf("%s 2026-03-01 09:30:00.250000\nUDP message sent (%d bytes):\n\n%s\n", rule, len(request), request) +
		fmt.Sprintf("%s 2026-03-01 09:30:01.000000\nTCP message received [%d] bytes :\n\n%s\n", rule, len(answer), answer) +
		fmt.Sprintf("Problem EAGAIN on socket  6 and poll_idx  is 1 \n%s\nUnexpected TCP message received:\n\n%s\n", rule, answer)
}

func TestSIPpLogHasTheBytesThatTravelled(t *testing.T) {
	found, notes := readAll(t, []byte(sippLog()))
	if len(found) != 2 || notes != "" {
		t.Fatalf("found %+v, and %s", found, notes)
	}
	first, second := found[0], found[1]
	if string(first.Data) != request || first.Pasted || first.Direction != Sent || first.Line != 4 ||
		string(second.Data) != answer || second.Transport != "tcp" || second.Time.Sub(first.Time) != 750*time.Millisecond {
		t.Errorf("found %+v", found)
	}
	if found, _ = readAll(t, []byte(strings.ReplaceAll(sippLog(), "\r", ""))); !found[0].Pasted {
		t.Error("a log whose line ends were changed counts as exact")
	}
}

func TestInputWithNoMessageIsAnError(t *testing.T) {
	for data, want := range map[string]string{"": "empty", "hello\n": "holds neither", "PK\x03\x04": "unpack", ngMagic: "cut short"} {
		if _, err := Read(strings.NewReader(data), func(Message) error { return nil }); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", data, err)
		}
	}
}
