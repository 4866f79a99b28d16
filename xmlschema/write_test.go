package xmlschema

import (
	"strings"
	"testing"
	"time"
)

func TestEscaping(t *testing.T) {
	const text = "<&>\"'\r\n\té"
	assertWireForm(t, infoXML(`<Report ReportID="&lt;&amp;&gt;&quot;'&#13;&#10;&#9;é" ReportType="NonEmergency">`+
		`<TriggerId>&lt;&amp;&gt;"'&#13;&#10;&#9;é</TriggerId><CurrentLocation/></Report>`),
		&Report{ID: text, Triggers: []TriggerID{text}})
}

func TestUnreadableTextIsNotWritten(t *testing.T) {
	for _, c := range []struct {
		text  string
		class error
		cause string
	}{
		{"a\x00", ErrInvalid, "XML cannot carry"},
		{"a\uffff", ErrInvalid, "XML cannot carry"},
		{"a\xff", ErrInvalid, "not UTF-8"},
		{" \n", ErrInvalid, "only white space"},
		{strings.Repeat("a", 513), ErrLimit, "the limit is 512"},
	} {
		for _, report := range []*Report{{ID: RequestID(c.text)}, {User: URI(c.text)}} {
			_, err := Marshal(report)
			assertFault(t, err, c.class, c.cause)
		}
	}
}

func TestLongestValuesAreWritten(t *testing.T) {
	longest := strings.Repeat("&", maxText)
	adaptive := &Adaptive{AdaptiveRule: AdaptiveRule{MinPeriod: time.Second}}
	for _, doc := range []Document{
		&Report{ID: RequestID(longest), User: URI(longest)},
		&Filter{Tuple: URI(longest)},
		&Info{AccessToken: longest + longest},
		&Configuration{Triggers: []Trigger{{ID: TriggerID(longest), Kind: TriggerAdaptive, Adaptive: adaptive}}},
	} {
		assertReads(t, mustMarshal(t, doc), doc)
	}
}

func TestTimeIsWrittenInUTC(t *testing.T) {
	local := with(inParis(), func(r *Report) { r.Location.Time = morning.In(time.FixedZone("", 3600)) })
	assertEqual(t, mustMarshal(t, local), declaration+setXML(parisXML+morningXML))
}

func TestWhatParseForgivesIsNotWritten(t *testing.T) {
	tick := periodic("tick", time.Second)
	for _, c := range []struct {
		doc   Document
		cause string
	}{
		{&Request{}, "RequestId is missing"},
		{&Configuration{Triggers: periodic("", time.Second)}, "TriggerId is missing"},
		{&Configuration{Triggers: append(tick, tick...)}, "used twice"},
		{&Configuration{Triggers: tick, EmergencyTriggers: tick}, "used twice"},
		{&Configuration{Triggers: tick, NotReporting: &NotReporting{StoreAlways, tick}}, "used twice"},
	} {
		assertEqual(t, c.doc.validate(), nil)
		_, err := Marshal(c.doc)
		assertFault(t, err, ErrInvalid, c.cause)
	}
}
