package xmlschema

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// outline writes out all that reading can see of an element.
func outline(e *element) string {
	text := fmt.Sprintf("%s {%s} %v %q", e.path(), e.namespace, e.inAnyExt, node{element: e}.content().text)
	for _, attr := range e.attrs {
		text += fmt.Sprintf(" %s:%s=%q", attr.Space, attr.Key, attr.Value)
	}
	text += " ("
	for i := range e.children {
		text += "\n" + outline(&e.children[i])
	}
	return text + ")"
}

// assertReadersAgree reports whether the scanner took the document.
func assertReadersAgree(t tester, body []byte) bool {
	t.Helper()
	lent := slices.Clone(body)
	reading, err := Read("", lent)
	clear(lent) // which shows in whatever still points into it
	want, wantErr := readByTree("", body)
	assertEqual(t, fmt.Sprint(err), fmt.Sprint(wantErr))
	assertEqual(t, reading, want)

	scanned := new(scanner).scan(body)
	if scanned == nil {
		return false
	}
	root, err := readTree(body, maxDepth)
	if err != nil {
		t.Fatalf("the scanner takes what etree refuses: %v\n%s", err, body)
	}
	assertEqual(t, outline(scanned), outline(root.element))
	return true
}

var splinters = []string{
	" ", "\r\n", "\t", "\u00a0", "é", "\ufffe", "\xff", "\x00", "&amp;", "]]>", "<", ">", "/", ":", `"`, "'", "x:", "<!-- -->", "<![CDATA[1]]>",
	"<anyExt>", "</anyExt>", "<anyExt/>", "<ANYEXT><a/></ANYEXT>", `<v:latitude xmlns:v="urn:vendor">1</v:latitude>`, ` xmlns=""`,
	` xmlns:v="urn:vendor" v:type="Encrypted"`, ` type="Encrypted"`, ` a='1' a='2'`, ` xml:lang="en"`, "text", "<?pi?>",
}

func TestScannerAgreesWithTheTree(t *testing.T) {
	t.Parallel()
	bodies := []string{fullReportXML, fullConfigurationXML, inheritingReportXML}
	for name := range sampleReadings {
		bodies = append(bodies, sampleBodies(t, name)...)
	}
	slices.Sort(bodies)
	for _, doc := range append(examples(MCPTT, 3), standardReport()) {
		bodies = append(bodies, mustMarshal(t, doc))
	}
	if !assertReadersAgree(t, []byte(bodies[len(bodies)-1])) {
		t.Fatal("the scanner does not take an ordinary report")
	}
	taken, left := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		body := rapid.SampledFrom(bodies).Draw(t, "body")
		for range 8 {
			if assertReadersAgree(t, []byte(body)) {
				taken++
			} else {
				left++
			}
			at := rapid.IntRange(0, len(body)).Draw(t, "at")
			// Most changes go to the edge of a tag, where they leave the document well-formed.
			if edge := strings.IndexByte(body[at:], '>'); edge >= 0 {
				at += rapid.SampledFrom([]int{edge + 1, edge + 1, edge, 0}).Draw(t, "edge")
			}
			body = body[:at] + rapid.SampledFrom(splinters).Draw(t, "splinter") + body[at:]
		}
	})
	if (taken < 20 || left < 20) && !testing.Short() { // rapid then makes a fifth as many
		t.Errorf("the scanner took %d documents and left %d, which shows little", taken, left)
	}
}

func FuzzScannerAgreesWithTheTree(f *testing.F) {
	for _, body := range []string{fullReportXML, fullConfigurationXML, inheritingReportXML, mustMarshal(f, standardReport())} {
		f.Add([]byte(body))
	}
	for _, splinter := range splinters {
		f.Add([]byte(`<p:a xmlns:p="urn:3gpp:ns:a" b='c'><anyExt><d>e` + splinter + `</d></anyExt></p:a>`))
	}
	f.Fuzz(func(t *testing.T, body []byte) { assertReadersAgree(t, body) })
}
