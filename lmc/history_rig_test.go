package lmc_test

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
)

const resumed = "<TriggerId>resumed</TriggerId>"

// own is a document of the project's namespace.
func own(root, attributes, content string) string {
	return fmt.Sprintf(`<%s xmlns="urn:x-mcxloc:1" %s>%s</%[1]s>`, root, attributes, content)
}

const toAna = `<targets><user id="` + ana + `"/></targets>`

func on(link track.Link, point track.Point) track.Point {
	point.Link = link
	return point
}

func inEmergency(point track.Point) track.Point {
	point.Emergency = true
	return point
}

// placesIn returns the number of each place that a body holds.
func placesIn(t *testing.T, body string) (places []int) {
	t.Helper()
	for _, match := range regexp.MustCompile(`<locTimestamp>([^<]+)`).FindAllStringSubmatch(body, -1) {
		stamp, err := time.Parse(time.RFC3339, match[1])
		equal(t, err, nil)
		places = append(places, int(stamp.Sub(place(0).Time).Seconds()))
	}
	return places
}

// offered accepts the next message, which must be a status.
func (s *server) offered(count int) *siptest.Message {
	s.t.Helper()
	m := s.Accept("MESSAGE")
	contains(s.t, m.Body, "<history-status ", `count="`+strconv.Itoa(count)+`"`)
	return m
}

// askHistory returns the ID, which is new each time.
func (s *server) askHistory(attributes, events string) (id string) {
	s.t.Helper()
	s.asked++
	id = fmt.Sprint("h", s.asked)
	s.tell(200, profileType, own("history-request", `id="`+id+`" `+attributes, toAna+events))
	return id
}

// transfer accepts the messages of a transfer from the given number on, and returns their bodies.
func (s *server) transfer(id string, seq int) (bodies string) {
	s.t.Helper()
	for ; !strings.Contains(bodies, `last="true"`); seq++ {
		body := s.Accept("MESSAGE").Body
		contains(s.t, body, "<history-report ", fmt.Sprintf(`id="%s" seq="%d"`, id, seq))
		bodies += body
	}
	return bodies
}

// recovered runs a whole transfer, which must hold the places.
func (s *server) recovered(attributes string, places ...int) (bodies string) {
	s.t.Helper()
	bodies = s.transfer(s.askHistory(attributes, ""), 1)
	equal(s.t, fmt.Sprint(placesIn(s.t, bodies)), fmt.Sprint(places))
	lacks(s.t, bodies, "complete=")
	return bodies
}

// radioBack has stored places 1 to n, has come back at the next, and has offered its status.
func radioBack(t *testing.T, config lmc.Config, n int) *radio {
	t.Helper()
	r := movingRadio(t, config)
	for i := 1; i <= n; i++ {
		r.play(offline(i))
	}
	r.play(place(n + 1))
	r.expect(n + 1)
	r.offered(n)
	return r
}

func notReporting(store, triggers string) string {
	return `<x:not-reporting xmlns:x="urn:x-mcxloc:1" store="` + store + `">` + triggers + `</x:not-reporting>`
}
