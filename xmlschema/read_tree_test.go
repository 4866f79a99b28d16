package xmlschema

import (
	"fmt"
	"strings"
	"testing"
)

func TestDTDIsRefused(t *testing.T) {
	const entity = `<!DOCTYPE location-info [<!ENTITY e "tick">]>`
	for _, body := range []string{
		`<!DOCTYPE location-info>` + reportXML(""),
		entity + reportXML(`<TriggerId>&e;</TriggerId>`),
		reportXML(entity),
		reportXML(`<v:x xmlns:v="urn:vendor">` + entity + `</v:x>`),
		reportXML("") + entity,
	} {
		assertRefused(t, body, ErrInvalid, "a DTD is not allowed")
	}
}

func TestMalformedXML(t *testing.T) {
	for _, c := range []struct{ body, cause string }{
		{"", "0 root elements"},
		{reportXML("") + reportXML(""), "2 root elements"},
		{strings.TrimSuffix(reportXML(""), "</location-info>"), "not closed"},
		{reportXML("<a></b>"), "not closed"},
		{reportXML("\n\n&nbsp;"), "line 3: invalid character entity"},
		{`<?xml version="2.0"?>` + reportXML(""), "only XML 1.0"},
		{reportXML(`<requester id="a" id="b"/>`), "an attribute is repeated"},
	} {
		assertRefused(t, c.body, ErrInvalid, c.cause)
	}
}

// repeat joins count copies of a format, each with its own number.
func repeat(format string, count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

func nested(name string, depth int, content string) string {
	return strings.Repeat("<"+name+">", depth) + content + strings.Repeat("</"+name+">", depth)
}

func TestLimits(t *testing.T) {
	long := func(n int) string { return strings.Repeat("a", n) }
	for _, c := range []struct {
		cause string
		limit int
		body  func(int) string
	}{
		{"nested more than 64", 64, func(n int) string { return reportXML(nested("a", n-2, "")) }},
		{"10001 targets", 10_000, func(n int) string {
			return ownXML("subscription", `interval="0"`, `<targets><alias id="a"/>`+repeat(`<user id="%d"/>`, n-1)+`</targets>`)
		}},
		{"resource-lists: 10001 targets", 10_000, func(n int) string {
			return listsRoot + `<list>` + repeat(`<entry uri="%d"/>`, n) + `</list></resource-lists>`
		}},
		{"location sets", 1000, func(n int) string { return reportXML(strings.Repeat(`<CurrentLocation/>`, n)) }},
		{"triggers", 1000, func(n int) string { return criteriaXML(repeat(`<InitialLogOn TriggerId="%d"/>`, n)) }},
		{"triggering events", 64, func(n int) string { return reportXML(repeat(`<TriggerId>%d</TriggerId>`, n)) }},
		{"identities", 64, func(n int) string { return reportXML(nested("reporter", 1, repeat(`<user id="%d"/>`, n))) }},
		{"MBMS SAIs", 64, func(n int) string { return setXML(repeat(`<mbms-sai>%d</mbms-sai>`, n)) }},
		{"neighbouring cells", 64, func(n int) string { return setXML(strings.Repeat(nested("NeighbouringEcgi", 1, someECGI), n)) }},
		{"encrypted values", 64, func(n int) string { return setXML(strings.Repeat(encryptedXML("MbmsSaId", cipherXML), n)) }},
		{"nested more than 16", 16, func(n int) string { return setXML(encryptedXML("MbmsSaId", nested("EncryptedData", n, ""))) }},
		{"bytes of encrypted data", 4096, func(n int) string {
			const start, end = `<EncryptedData xmlns="e">`, `</EncryptedData>`
			return setXML(encryptedXML("MbmsSaId", start+long(n-len(start+end))+end))
		}},
		{"longer than 512 bytes", 512, func(n int) string { return reportXML(`<reporter label="` + long(n) + `"/>`) }},
		{"attributes", 64, func(n int) string { return reportXML(`<a` + repeat(` a%d=""`, n) + `/>`) }},
		{"name is longer", 256, func(n int) string { return reportXML(`<` + long(n) + `/>`) }},
		{"namespace is longer", 256, func(n int) string { return reportXML(`<a xmlns="` + long(n) + `"/>`) }},
	} {
		t.Run(c.cause, func(t *testing.T) {
			mustParse(t, c.body(c.limit))
			assertRefused(t, c.body(c.limit+1), ErrLimit, c.cause)
		})
	}
}

func TestDeviationsAreBounded(t *testing.T) {
	_, deviations := mustParse(t, criteriaXML(repeat(`<g%[1]d><InitialLogOn/></g%[1]d>`, 200)))
	assertEqual(t, len(deviations), maxDeviations)
}

// BenchmarkParseHostile reads bodies of about 4 MiB, each shaped to make one step repeat work for every element.
func BenchmarkParseHostile(b *testing.B) {
	const half = 2 << 20
	fill := func(unit string, size int) string { return strings.Repeat(unit, size/len(unit)) }
	wide := `<anyExt` + repeat(` xmlns:p%d="u"`, 64) + `>`
	deepAndWide := func(content string) string {
		return strings.Repeat(wide, 56) + content + strings.Repeat(`</anyExt>`, 56)
	}
	set := `<CurrentLocation>` + strings.Repeat(encryptedXML("MbmsSaId", `<p1:EncryptedData><a/></p1:EncryptedData>`), 64) +
		`</CurrentLocation>`
	for name, body := range map[string]string{
		"many elements":     setXML(fill(`<a/>`, 2*half)),
		"many attributes":   reportXML(`<CurrentLocation` + repeat(` a%d=""`, half/11) + `>` + fill(`<a b="" c=""/>`, half) + `</CurrentLocation>`),
		"many declarations": setXML(deepAndWide(fill(`<a/>`, 2*half))),
		"deep anyExt":       setXML(strings.Repeat(`<anyExt><a/>`, 56) + fill(`<a/>`, 2*half) + strings.Repeat(`</anyExt>`, 56)),
		"long name":         criteriaXML(nested(fill("g", half/2), 1, fill(`<InitialLogOn/>`, half))),
		"long namespace": `<notification xmlns="` + fill("N", half) + `">` +
			fill(`<location-info><Report ReportType="Emergency"/></location-info>`, half) + `</notification>`,
		"many sets":       reportXML(fill(`<CurrentLocation/>`, 2*half)),
		"many deviations": criteriaXML(nested("anyExt", 56, fill(`<initiallogon/>`, 2*half))),
		"many ciphers":    reportXML(deepAndWide(fill(set, 2*half))),
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(body)))
			b.ReportAllocs()
			for b.Loop() {
				_, _, _ = Parse("", []byte(body))
			}
		})
	}
}
