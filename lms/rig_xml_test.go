package lms

import (
	"fmt"
	"strings"
	"time"
)

// The builders here give literal text. A position is told by its latitude code, a small number.

const (
	locationType = "application/vnd.3gpp.mcptt-location-info+xml"
	infoType     = "application/vnd.3gpp.mcptt-info+xml"
	listType     = "application/resource-lists+xml"
	profileType  = "application/vnd.mcxloc+xml"

	wantOutcome = "Accept: " + profileType

	ecgi = "214007" + "0000000110100010101100111100"
	cell = `<CurrentServingEcgi type="Normal"><Ecgi>` + ecgi + `</Ecgi></CurrentServingEcgi>`
)

// body is a media type and its content.
type body struct{ kind, text string }

// uri makes a name a user of the rig's domain, and leaves a URI as it is.
func uri(name string) string {
	if strings.Contains(name, ":") {
		return name
	}
	return "sip:" + name + "@mc.example.org"
}

func point(code int) string {
	return fmt.Sprintf(`<CurrentCoordinate><longitude type="Normal"><threebytes>%d</threebytes></longitude>`+
		`<latitude type="Normal"><threebytes>%d</threebytes></latitude></CurrentCoordinate>`, 2*code, code)
}

func stamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }

func measured(t time.Time) string {
	return "<anyExt><locTimestamp>" + stamp(t) + "</locTimestamp></anyExt>"
}

func location(elements ...string) string {
	return "<CurrentLocation>" + strings.Join(elements, "") + "</CurrentLocation>"
}

// at is a location set with no time, and aged is one that was measured some time ago.
func at(code int) string { return location(point(code)) }

func aged(code int, age time.Duration) string {
	return location(point(code), measured(time.Now().Add(-age)))
}

func label(name string) string { return `<reporter xmlns="urn:x-mcxloc:1" label="` + name + `"/>` }

func earlier(sets ...string) string {
	return `<x:earlier xmlns:x="urn:x-mcxloc:1">` + strings.Join(sets, "") + `</x:earlier>`
}

func locationInfo(flow string) body {
	return body{locationType, `<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">` + flow + `</location-info>`}
}

func reportWith(attributes string, children ...string) body {
	return locationInfo("<Report " + attributes + ">" + strings.Join(children, "") + "</Report>")
}

func report(children ...string) body { return reportWith(`ReportType="NonEmergency"`, children...) }

func emergency(children ...string) body { return reportWith(`ReportType="Emergency"`, children...) }

func answerTo(id string, children ...string) body {
	return reportWith(`ReportID="`+id+`" ReportType="NonEmergency"`, children...)
}

func info(params string) body {
	return body{infoType, `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>` + params + `</mcptt-Params></mcpttinfo>`}
}

func list(names ...string) body {
	var entries strings.Builder
	for _, name := range names {
		entries.WriteString(`<entry uri="` + uri(name) + `"/>`)
	}
	return body{listType, `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>` + entries.String() + `</list></resource-lists>`}
}

func multipart(parts ...body) body {
	text := ""
	for _, part := range parts {
		text += "--b1\r\nContent-Type: " + part.kind + "\r\n\r\n" + part.text + "\r\n"
	}
	return body{"multipart/mixed;boundary=b1", text + "--b1--\r\n"}
}

// request takes a stored location, and freshRequest does not. Both have the ID q1.
func request(names ...string) body {
	return multipart(list(names...), locationInfo(`<Request RequestId="q1"/>`))
}

func freshRequest(names ...string) body {
	return multipart(list(names...), locationInfo(`<Request RequestId="q1" refresh="true"/>`))
}

// targets takes "ana/cab" for the device of ana that has the label cab, "grp-…" for a group and "fa-…" for an alias.
func targets(names ...string) string {
	text := `<targets xmlns="urn:x-mcxloc:1">`
	for _, name := range names {
		switch user, device, labelled := strings.Cut(name, "/"); {
		case labelled:
			text += `<user id="` + uri(user) + `" label="` + device + `"/>`
		case strings.HasPrefix(uri(name), "sip:grp-"):
			text += `<group id="` + uri(name) + `"/>`
		case strings.HasPrefix(uri(name), "sip:fa-"):
			text += `<alias id="` + uri(name) + `"/>`
		default:
			text += `<user id="` + uri(name) + `"/>`
		}
	}
	return text + "</targets>"
}

func profile(root, attributes, children string) body {
	return body{profileType, "<" + root + ` xmlns="urn:x-mcxloc:1" ` + attributes + ">" + children + "</" + root + ">"}
}

func subscribeTo(interval int, names ...string) body {
	return profile("subscription", fmt.Sprintf(`interval="%d"`, interval), targets(names...))
}

func cancelOwn(names ...string) body {
	return profile("cancel-subscription", `id="c1"`, targets(names...))
}

func cancelFor(owner string, names ...string) body {
	return profile("cancel-subscription", `id="c1" owner="`+uri(owner)+`"`, targets(names...))
}

// in turns an MCPTT body into that of "mcdata" or "mcvideo".
func (b body) in(service string) body {
	return body{strings.ReplaceAll(b.kind, "mcptt", service), strings.ReplaceAll(b.text, "mcptt", service)}
}
