package capture

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// The lines that SIPp's -trace_msg puts around each message.
var (
	sippRule    = regexp.MustCompile(`^-{47}(?: +(\d{4}-\d\d-\d\d)\s(\d\d:\d\d:\d\d\.\d+)\S*(?:\s+[\d.]+)?)?\s*$`)
	sippHeading = regexp.MustCompile(`^(UDP|TCP|TLS|SCTP) message (sent|received) [(\[](\d{1,9})`)
	sippAside   = regexp.MustCompile(`^(?:Unexpected \w+ message received|Dead call .* received a \w+ message|Problem \w+ on socket|Exit problem event)`)
)

// sippEntry is what a SIPp log has said of the next message. In other text it stays zero.
type sippEntry struct {
	time      time.Time
	transport sip.Transport
	direction Direction
	length    int
	aside     bool // the entry is a remark, or quotes a message that the log already has
}

// after returns the entry as it is after a line, and whether the line is one of SIPp's own.
func (e sippEntry) after(line []byte) (sippEntry, bool) {
	if match := sippRule.FindSubmatch(line); match != nil {
		// The log names no zone, so the time of day is kept as it stands.
		at, _ := time.Parse(time.DateTime, string(match[1])+" "+string(match[2]))
		return sippEntry{time: at}, true
	}
	if match := sippHeading.FindSubmatch(line); match != nil {
		length, _ := strconv.Atoi(string(match[3])) // nine digits fit
		return sippEntry{e.time, sip.Transport(strings.ToLower(string(match[1]))), Direction(match[2]), length, false}, true
	}
	return sippEntry{aside: true}, sippAside.Match(line)
}

// describe also tells, by the length, whether the log still has the bytes that travelled.
func (e sippEntry) describe(m Message) Message {
	m.Time, m.Transport, m.Direction = e.time, e.transport, e.direction
	first, _, _ := bytes.Cut(m.Data, []byte("\n"))
	if e.length > 0 && e.length <= len(m.Data) && isBlank(m.Data[e.length:]) && bytes.HasSuffix(first, []byte("\r")) {
		m.Data, m.Pasted = m.Data[:e.length], false
	}
	return m
}
