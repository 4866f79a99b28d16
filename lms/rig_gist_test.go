package lms

import (
	"cmp"
	"encoding/xml"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// next returns the agent's next request, unanswered.
func (a *agent) next() *siptest.Message {
	a.rig.t.Helper()
	select {
	case m := <-a.Requests():
		return m
	case <-time.After(siptest.Patience):
		a.rig.t.Fatalf("%s waited in vain for a request; the server's log:\n%s", a.id, &a.rig.log)
		return nil
	}
}

// gist says what a request holds, a line for each item, without the product's own reader:
//
//	configuration, request, outcome, cancel-subscription-response
//	skipped 7
//	ana ok                  a status
//	ana joined grp-fire     or left
//	ana 5                   a report and its latitude code, or "-" for none
//	ana/cab 5 emergency     one with a label and in an emergency
//	ana 4 late              one with the history indicator
//	terminated;reason=timeout
func gist(t testing.TB, m *siptest.Message) (lines []string) {
	t.Helper()
	switch {
	case strings.Contains(m.Body, "<Configuration"):
		return []string{"configuration"}
	case strings.Contains(m.Body, "<Request "):
		return []string{"request"}
	case m.Body != "":
		var doc document
		if err := xml.Unmarshal([]byte(m.Body), &doc); err != nil {
			t.Fatalf("%v in:\n%s", err, m)
		}
		lines = doc.gist()
	}
	if state := m.Header("Subscription-State"); strings.HasPrefix(state, "terminated") {
		lines = append(lines, state)
	}
	return lines
}

type document struct {
	XMLName  xml.Name
	Skipped  string `xml:"skipped,attr"`
	Statuses []struct {
		Target string `xml:"target,attr"`
		Result string `xml:"result,attr"`
	} `xml:"status"`
	Alone    []reportElement `xml:"Report"`
	Notified []reportElement `xml:"location-info>Report"`
	Others   []struct {
		XMLName xml.Name
		User    string `xml:"user,attr"`
		Target  string `xml:"target,attr"`
	} `xml:",any"`
}

func (d document) gist() (lines []string) {
	if root := d.XMLName.Local; root != "notification" && root != "location-info" {
		lines = append(lines, root)
	}
	if d.Skipped != "" {
		lines = append(lines, "skipped "+d.Skipped)
	}
	for _, status := range d.Statuses {
		lines = append(lines, shortName(status.Target)+" "+status.Result)
	}
	for _, other := range d.Others {
		if verb := other.XMLName.Local; verb == "joined" || verb == "left" {
			lines = append(lines, shortName(other.User)+" "+verb+" "+shortName(other.Target))
		}
	}
	for _, report := range append(d.Alone, d.Notified...) {
		lines = append(lines, report.gist())
	}
	return lines
}

type reportElement struct {
	Type     string  `xml:"ReportType,attr"`
	MCPTT    string  `xml:"mcptt-reporting-uri"`
	MCData   string  `xml:"mcdata-reporting-uri"`
	MCVideo  string  `xml:"mcvideo-reporting-uri"`
	Late     *string `xml:"history-indicator"`
	Latitude string  `xml:"CurrentLocation>CurrentCoordinate>latitude>threebytes"`
	Reporter struct {
		Label string `xml:"label,attr"`
	} `xml:"reporter"`
}

func (r reportElement) gist() string {
	line := shortName(r.MCPTT + r.MCData + r.MCVideo)
	if r.Reporter.Label != "" {
		line += "/" + r.Reporter.Label
	}
	line += " " + cmp.Or(r.Latitude, "-")
	if r.Type == "Emergency" {
		line += " emergency"
	}
	if r.Late != nil {
		line += " late"
	}
	return line
}

// shortName undoes uri.
func shortName(id string) string {
	if user, local := strings.CutSuffix(id, "@mc.example.org"); local {
		return strings.TrimPrefix(user, "sip:")
	}
	return id
}
