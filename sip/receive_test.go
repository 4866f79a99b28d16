package sip

import (
	"strconv"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

func TestBurstKeepsItsOrder(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		const burst = 64 // it fits the smallest socket buffer
		r := start(t, Config{}, nil)
		for i := range burst {
			peer.Send(r.addr, messageHead, strconv.Itoa(i))
		}
		for i := range burst {
			r.accept(t, strconv.Itoa(i))
			peer.Response(200)
		}
	})
}

func TestBadRequestsAreRefusedAndNotLogged(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		var log testprog.Output
		r := start(t, Config{Log: zerolog.New(&log)}, nil)
		heads := map[string]string{
			"From header is missing":    with(messageHead, "From"),
			"To header is missing":      with(messageHead, "To"),
			"Call-ID header is missing": with(messageHead, "Call-ID"),
			"CSeq header is missing":    with(messageHead, "CSeq"),
			"Via is missing":            with(messageHead, "Via"),
			"From: ":                    with(messageHead, "From: <sip:ana@mc.example.org"),
			"tag in To":                 with(messageHead, "To: <sip:lms@mc.example.org>;tag="),
			"CSeq must be":              with(messageHead, "CSeq: 1 OPTIONS"),
			"header line 7":             messageHead + "\nno colon",
			"request line":              strings.Replace(messageHead, "sip:lms@", "lms at ", 1),
		}
		for cause, head := range heads {
			contains(t, peer.Ask(r.addr, 400, head, "<latitude>43.263</latitude>").Header("Warning"), cause)
		}
		peer.Send(r.addr, messageHead, "the first to be handled")
		r.accept(t, "the first to be handled")
		equal(t, r.Counters(), Counters{Malformed: uint64(len(heads))})
		contains(t, log.String(), "request line")
		equal(t, strings.Contains(log.String(), "43.263"), false)
	})
}

func TestWhatIsNotSupported(t *testing.T) {
	r, peer := start(t, Config{}, nil), siptest.New(t, "udp")
	peer.Send(r.addr, strings.ReplaceAll(messageHead, "MESSAGE", "ACK"), "")
	equal(t, peer.Ask(r.addr, 420, with(messageHead, "Require: a, b"), "").Header("Unsupported"), "a, b")
	equal(t, peer.Ask(r.addr, 415, with(messageHead, "e: gzip"), "").Header("Accept-Encoding"), "identity")
	peer.Ask(r.addr, 505, strings.Replace(messageHead, "SIP/2.0", "SIP/3.0", 1), "")
	peer.Ask(r.addr, 481, strings.ReplaceAll(messageHead, "MESSAGE", "CANCEL"), "")
	peer.Ask(r.addr, 481, strings.ReplaceAll(messageHead, "MESSAGE", "NOTIFY"), "")
	equal(t, len(r.incoming), 0)
}

func TestPanicGives500(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		r := start(t, Config{maxPending: 1}, func(in *Incoming) {
			if string(in.Body.Data) == "panic" {
				panic("in the handler")
			}
			in.Accept()
		})
		peer.Ask(r.addr, 500, messageHead, "panic")
		peer.Ask(r.addr, 200, messageHead, "calm")
		equal(t, r.Counters(), Counters{Panics: 1})
	})
}

func TestCompactHeadersAndBareLineFeeds(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		r := start(t, Config{}, nil)
		peer.Write(r.addr, "MESSAGE tel:1001 SIP/2.0\nv: SIP/2.0/UDP "+peer.Addr()+"\nf:tel:1002;tag=a\nT : <tel:1001>\n"+
			"i: c\ncseq: 1 MESSAGE\no: mcx-location\nc: a/x\nl: 3\n\na\nb")
		in := r.accept(t, "a\nb")
		from, err := in.From()
		must(t, err)
		to, err := in.To()
		must(t, err)
		equal(t, []string{in.URI, string(from), string(to)}, []string{"tel:1001", "tel:1002", "tel:1001"})
		equal(t, []string{in.Header.Get("Event"), in.Body.Type}, []string{"mcx-location", "a/x"})
		equal(t, peer.Response(200).Header("Call-ID"), "c")
	})
}
