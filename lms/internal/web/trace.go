package web

import (
	"bytes"
	"encoding/json"
	"math"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/internal/explain"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

const (
	maxTraced      = 5_000
	maxTracedBytes = 32 << 20
)

// Trace keeps the last SIP messages in memory, while it is on.
type Trace struct {
	// Switched is told when it goes on or off, so that no message is copied for nothing.
	Switched func(on bool)

	mu       sync.Mutex
	on       bool
	messages []*traced
	bytes    int
	last     uint64
}

// traced is read only when someone looks, so that tracing costs the SIP path one copy.
type traced struct {
	sip.Packet
	id      uint64
	time    time.Time
	summary func() summary
}

// summary is one arrow of the ladder.
type summary struct {
	ID         uint64      `json:"id"`
	Time       time.Time   `json:"time"`
	Sent       bool        `json:"sent"`
	Local      sip.Address `json:"local"`
	Remote     sip.Address `json:"remote"`
	Title      string      `json:"title"`
	Status     int         `json:"status,omitempty"`
	CallID     string      `json:"call_id"`
	CSeq       string      `json:"cseq"`
	Peer       string      `json:"peer,omitempty"` // the identity at the other end
	Size       int         `json:"size"`
	Deviations int         `json:"deviations"`
	Unreadable bool        `json:"unreadable,omitempty"`

	identities []string
}

// Switch turns it on or off. Off forgets all.
func (t *Trace) Switch(on bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.on = on
	if !on {
		t.messages, t.bytes = nil, 0
	}
	t.Switched(on)
}

// Forget drops what has been kept.
func (t *Trace) Forget() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.messages, t.bytes = nil, 0
}

// Add is a tap.
func (t *Trace) Add(p sip.Packet) {
	p.Data = bytes.Clone(p.Data)
	m := &traced{Packet: p, time: time.Now().UTC()}
	m.summary = sync.OnceValue(m.summarise)
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.on {
		return
	}
	t.last++
	m.id = t.last
	t.messages = append(t.messages, m)
	t.bytes += len(p.Data)
	for len(t.messages) > maxTraced || t.bytes > maxTracedBytes {
		t.bytes -= len(t.messages[0].Data)
		t.messages[0] = nil
		t.messages = t.messages[1:]
	}
}

func (t *Trace) isOn() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.on
}

func (t *Trace) kept() []*traced {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.messages)
}

var cseqLine = regexp.MustCompile(`(?im)^CSeq *: *(\d{1,10} +\w{1,20})`)

func (m *traced) summarise() summary {
	r := explain.Read(m.Data)
	s := summary{
		ID: m.id, Time: m.time, Sent: m.Sent, Local: m.Local, Remote: m.Remote, Title: r.Title, Status: r.Status, CallID: r.CallID,
		Peer: r.From, Size: len(m.Data), Deviations: len(r.Deviations), Unreadable: r.Error != "", identities: r.Identities,
	}
	if match := cseqLine.FindSubmatch(m.Data); match != nil {
		s.CSeq = string(match[1])
	}
	if m.Sent == (r.Status == 0) {
		s.Peer = r.To
	}
	return s
}

func (s *Server) trace(w http.ResponseWriter, r *http.Request) error {
	q := queryOf(r, "user", "call_id", "after", "limit")
	user, callID := q.user(), q.text("call_id")
	after, limit := q.number("after", 0, math.MaxInt64), q.number("limit", 500, maxTraced)
	if err := s.glance(r, q, "read-trace"); err != nil {
		return err
	}
	page := struct {
		Tracing  bool      `json:"tracing"`
		Oldest   uint64    `json:"oldest,omitempty"`
		Messages []summary `json:"messages"`
	}{Tracing: s.Trace.isOn(), Messages: []summary{}}
	kept := s.Trace.kept()
	if len(kept) > 0 {
		page.Oldest = kept[0].id
	}
	shown := map[[2]string]bool{} // an answer goes with its request, though it may not name the user
	for _, m := range kept {
		if m.id <= after && user == "" {
			continue
		}
		arrow := m.summary()
		transaction := [2]string{arrow.CallID, arrow.CSeq}
		if (callID == "" || arrow.CallID == callID) &&
			(user == "" || slices.Contains(arrow.identities, string(user)) || arrow.Status != 0 && shown[transaction]) {
			shown[transaction] = true
			if m.id > after {
				page.Messages = append(page.Messages, arrow)
			}
		}
	}
	page.Messages = page.Messages[max(len(page.Messages)-int(limit), 0):]
	return answer(w, page)
}

func (s *Server) traced(w http.ResponseWriter, r *http.Request) error {
	messages := s.Trace.kept()
	i := slices.IndexFunc(messages, func(m *traced) bool { return strconv.FormatUint(m.id, 10) == r.PathValue("id") })
	if i < 0 {
		return sip.Refuse(sip.StatusNotFound, "the trace does not hold that message, or no longer")
	}
	m := messages[i]
	var named []sip.Identity
	for _, text := range m.summary().identities {
		if id, err := sip.ParseIdentity(text); err == nil {
			named = append(named, id)
		}
	}
	if err := s.record(r, "read-message", named...); err != nil {
		return err
	}
	return answer(w, struct {
		summary
		Raw     string          `json:"raw"`
		Reading explain.Reading `json:"reading"`
	}{m.summary(), strings.ToValidUTF8(string(explain.Redact(m.Data)), "\uFFFD"), explain.Read(m.Data)})
}

func (s *Server) switchTrace(w http.ResponseWriter, r *http.Request) error {
	var wish struct {
		Tracing *bool `json:"tracing"`
	}
	if json.NewDecoder(http.MaxBytesReader(w, r.Body, 1<<10)).Decode(&wish) != nil || wish.Tracing == nil {
		return sip.Refuse(sip.StatusBadRequest, `the body must be {"tracing": true} or {"tracing": false}`)
	}
	action := journal.Action("stop-trace")
	if *wish.Tracing {
		action = "start-trace"
	}
	if err := s.record(r, action); err != nil {
		return err
	}
	s.Trace.Switch(*wish.Tracing)
	return answer(w, wish)
}
