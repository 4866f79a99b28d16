package web

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	// heartbeat lets a reader tell a quiet stream from a dead one, on which positions would grow stale unnoticed.
	heartbeat = 5 * time.Second
	// featuresPerEvent keeps an event small enough to parse between two frames.
	featuresPerEvent = 500
)

type clock struct {
	Time time.Time `json:"time"`
}

// events serves server-sent events: the state, "ready", and then each change.
func (s *Server) events(w http.ResponseWriter, r *http.Request) error {
	select {
	case s.streams <- struct{}{}:
		defer func() { <-s.streams }()
	default:
		return sip.Overloaded(fmt.Sprintf("%d streams are open already", maxStreams))
	}
	stream, err := s.follow(r, ReadEvents)
	if err != nil {
		return err
	}
	defer stream.Close()
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no") // for a reverse proxy
	control, out := http.NewResponseController(w), bufio.NewWriterSize(patient{w}, 64<<10)
	_ = control.SetReadDeadline(time.Time{})
	writeNews(out, stream.Take())
	writeEvent(out, "ready", clock{time.Now().UTC()})
	beat := time.Tick(heartbeat)
	for r.Method != http.MethodHead && out.Flush() == nil && control.Flush() == nil {
		select {
		case <-r.Context().Done():
			return nil
		case <-beat:
			writeEvent(out, "time", clock{time.Now().UTC()})
		case <-stream.Wake():
		}
		if !s.holdsToken(r) { // a reload has changed it
			break
		}
		writeNews(out, stream.Take())
	}
	return nil
}

func writeNews(out *bufio.Writer, news News) {
	for _, status := range news.Statuses {
		writeEvent(out, "status", struct {
			Target xmlschema.URI    `json:"target"`
			Result xmlschema.Result `json:"result"`
		}{status.Target, status.Result})
	}
	for _, user := range news.Gone {
		writeEvent(out, "gone", struct {
			User sip.Identity `json:"user"`
		}{user})
	}
	if news.Skipped > 0 {
		writeEvent(out, "skipped", struct {
			Count int `json:"count"`
		}{news.Skipped})
	}
	for fixes := range slices.Chunk(news.Fixes, featuresPerEvent) {
		_, _ = out.WriteString("event: locations\ndata: ")
		writeCollection(out, fixes)
		_, _ = out.WriteString("\n\n")
	}
}

// writeEvent leaves a failure to the next flush.
func writeEvent[T any](out *bufio.Writer, name string, data T) {
	text, _ := json.Marshal(data)
	_, _ = fmt.Fprintf(out, "event: %s\ndata: %s\n\n", name, text)
}
