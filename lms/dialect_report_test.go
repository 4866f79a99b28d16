package lms

import (
	"regexp"
	"strings"
	"testing"
	"unicode/utf16"
)

// The dialects are made up, after those of real peers. Most are an edit of one report from Paris.
const (
	parisLongitude = `<longitude type="Normal"><threebytes>106931</threebytes></longitude>`
	parisLatitude  = `<latitude type="Normal"><threebytes>4553932</threebytes></latitude>`
	inParis        = `<CurrentCoordinate>` + parisLongitude + parisLatitude + `</CurrentCoordinate>`
	longAgo        = `<anyExt><locTimestamp>2024-03-01T09:30:00Z</locTimestamp></anyExt>`
	parisSet       = `<CurrentLocation>` + inParis + longAgo + `</CurrentLocation>`

	setPath = "/location-info/Report/CurrentLocation"
	lawful  = ""
)

func (b body) edited(oldAndNew ...string) body {
	return body{b.kind, strings.NewReplacer(oldAndNew...).Replace(b.text)}
}

func (b body) as(kind string) body { return body{kind, b.text} }

func (b body) after(prolog string) body { return body{b.kind, prolog + b.text} }

func (b body) inUTF16() body {
	var data []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + b.text)) {
		data = append(data, byte(unit), byte(unit>>8))
	}
	return body{b.kind, string(data)}
}

// dialect is a body, the first deviation that it holds, and a piece of what is then passed on.
type dialect struct {
	body      body
	deviation string
	reading   string
}

func locationDialects() map[string]dialect {
	paris := report(parisSet)
	flat := func(longitude, latitude string) body {
		return paris.edited(parisLongitude, "<longitude>"+longitude+"</longitude>", parisLatitude, "<latitude>"+latitude+"</latitude>")
	}
	sealed := strings.NewReplacer(`"Normal"`, `"Encrypted"`, "<threebytes>", `<EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#">`,
		"</threebytes>", "</EncryptedData>").Replace(parisSet)
	const bare = setPath + "/CurrentCoordinate/longitude: the value has no threebytes wrapper"
	return map[string]dialect{
		"clean":      {paris, lawful, parisSet},
		"flat codes": {flat("106931", "4553932"), bare, parisSet},
		"flat cell": {
			report(location("<CurrentServingEcgi>" + ecgi + "</CurrentServingEcgi>")),
			setPath + "/CurrentServingEcgi: the value has no Ecgi wrapper", cell,
		},
		"degrees":                {flat("2.2945", "48.8584"), bare, parisSet},
		"degrees west and south": {flat("-43.2105", "-22.9519"), bare, strings.NewReplacer("106931", "14763460", "4553932", "10527880").Replace(parisSet)},
		"degrees in wrappers": {
			paris.edited("106931", "2.2945", "4553932", "48.8584"),
			setPath + "/CurrentCoordinate: coordinates are in degrees, not TS 23.032 codes", parisSet,
		},
		"PointCoordinate": {
			flat("2.2945", "48.8584").edited("CurrentCoordinate", "PointCoordinate"),
			setPath + "/PointCoordinate: coordinates belong directly in CurrentCoordinate", parisSet,
		},
		"longitude rounded up": {
			paris.edited("106931", "16777216"),
			setPath + "/CurrentCoordinate/longitude/threebytes: the code was rounded up past 24 bits, and is read as 0",
			strings.Replace(parisSet, "106931", "0", 1),
		},
		"three-bytes": {
			paris.edited("threebytes", "three-bytes"), setPath + "/CurrentCoordinate/longitude/three-bytes: should be spelled threebytes", parisSet,
		},
		"unknown element": {paris.edited(inParis, inParis+"<Floor>3</Floor>"), setPath + "/Floor: unknown element, ignored", parisSet},
		"cell only":       {report(location(cell, longAgo)), lawful, location(cell, longAgo)},
		"shrunk cell": {
			paris.edited(inParis, strings.Replace(cell, ecgi, "000", 1)+inParis),
			setPath + "/CurrentServingEcgi/Ecgi: not a cell identity, ignored", parisSet,
		},
		"empty location":      {emergency(location()), lawful, "<CurrentLocation><x:time-of-receipt/>"},
		"absent location":     {emergency(), "/location-info/Report: CurrentLocation is missing", "<CurrentLocation><x:time-of-receipt/>"},
		"no timestamp":        {report(location(inParis)), lawful, inParis + "<x:time-of-receipt/>"},
		"time without a zone": {paris.edited(":00Z", ":00"), lawful, parisSet},
		"time with an offset": {paris.edited("09:30:00Z", "10:30:00+01:00"), lawful, parisSet},
		"encrypted":           {report(sealed), lawful, sealed},
	}
}

func markupDialects() map[string]dialect {
	paris := report(parisSet)
	accented := report("<TriggerId>marché</TriggerId>", parisSet)
	latin1 := accented.edited("é", "\xe9")
	prefixed := body{locationType, regexp.MustCompile(`</?`).ReplaceAllString(paris.edited("xmlns=", "xmlns:l=").text, "${0}l:")}
	return map[string]dialect{
		"latitude first": {
			paris.edited(parisLongitude+parisLatitude, parisLatitude+parisLongitude),
			setPath + "/CurrentCoordinate: the children are out of order", parisSet,
		},
		"trigger last":      {report(parisSet, "<TriggerId>t</TriggerId>"), "/location-info/Report: the children are out of order", "<TriggerId>t<"},
		"unknown TriggerId": {report("<TriggerId>never-set</TriggerId>", parisSet), lawful, "<TriggerId>never-set<"},
		"unasked ReportID":  {answerTo("0", parisSet), lawful, parisSet},
		"no type":           {paris.edited(` type="Normal"`, ""), lawful, parisSet},
		"attribute in another case": {
			emergency(parisSet).edited("ReportType", "reporttype"),
			"/location-info/Report: attribute reporttype should be spelled ReportType", `ReportType="Emergency"`,
		},
		"any prefix":        {prefixed, lawful, parisSet},
		"no namespace":      {paris.edited(` xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"`, ""), "/location-info: no namespace", parisSet},
		"white space":       {paris.edited(">", ">\r\n\t "), lawful, parisSet},
		"outside anyExt":    {paris.edited("<anyExt>", "", "</anyExt>", ""), setPath + "/locTimestamp: belongs inside anyExt", parisSet},
		"inside anyExt":     {paris.edited(inParis, "<anyExt>"+inParis+"</anyExt>"), lawful, parisSet},
		"a vendor's own":    {paris.edited(parisLatitude, parisLatitude+`<v:latitude xmlns:v="urn:example:v">1</v:latitude>`), lawful, parisSet},
		"comment and CDATA": {paris.edited("4553932", "45<!-- 0 -->5<![CDATA[39]]>&#51;&#x32;"), lawful, parisSet},
		"byte-order mark":   {accented.after("\ufeff"), lawful, "marché"},
		"UTF-16":            {accented.after(`<?xml version="1.0" encoding="UTF-16"?>`).inUTF16(), lawful, "marché"},
		"ISO-8859-1":        {latin1.after(`<?xml version="1.0" encoding="ISO-8859-1"?>`), lawful, "marché"},
		"charset":           {latin1.as(locationType + `; charset="ISO-8859-1"`), lawful, "marché"},
	}
}

func mimeDialects() map[string]dialect {
	paris := report(parisSet)
	aboutServer := info(`<mcptt-request-uri type="Normal"><mcpttURI>sip:lms@mc.example.org</mcpttURI></mcptt-request-uri>`)
	two := multipart(aboutServer, paris)
	const wrongType = "/location-info: the media type should be "
	return map[string]dialect{
		"MCData":               {paris.in("mcdata"), lawful, parisSet},
		"MCVideo":              {paris.in("mcvideo"), lawful, parisSet},
		"type in capitals":     {paris.as(strings.ToUpper(locationType)), lawful, parisSet},
		"another service's":    {paris.as(paris.in("mcvideo").kind), wrongType + locationType, parisSet},
		"type of no service":   {paris.in("mcdata").as("application/vnd.3gpp.location-info+xml"), wrongType + paris.in("mcdata").kind, parisSet},
		"info names server":    {two, lawful, parisSet},
		"quoted boundary":      {two.as(`Multipart/Mixed; boundary="b1"`), lawful, parisSet},
		"info last":            {multipart(paris, aboutServer), lawful, parisSet},
		"one part":             {multipart(paris), lawful, parisSet},
		"UTF-16 part":          {multipart(paris.inUTF16(), aboutServer), lawful, parisSet},
		"a binary part":        {multipart(body{"application/octet-stream", "\x00\xff\n--b\r"}, paris), lawful, parisSet},
		"no space after colon": {two.edited("Content-Type: ", "Content-Type:"), lawful, parisSet},
		"LF only":              {two.edited("\r\n", "\n"), "multipart: a line ends in LF, not CRLF", parisSet},
		"no closing delimiter": {two.edited("--b1--\r\n", ""), "multipart: the closing delimiter is missing", parisSet},
		"no empty line":        {two.edited("\r\n\r\n", "\r\n"), "multipart/1: no empty line ends the header", parisSet},
	}
}

// inBothModes runs a test against a lenient and a strict server. It is told which deviation must be refused, if any.
func inBothModes(t *testing.T, dialects map[string]dialect, test func(t *testing.T, mode string, d dialect, refusal string)) {
	for name, d := range dialects {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, "", d, "")
			test(t, "strict: true\n", d, d.deviation)
		})
	}
}

// refusedAsDeviant demands the 400 of a strict server.
func (a *agent) refusedAsDeviant(b body, deviation string) {
	a.rig.t.Helper()
	same(a.rig.t, a.ask(400, "MESSAGE", b).Headers("Warning"), `399 mc.example.org "strict: `+deviation+`"`)
}

func TestDialectsOfAReport(t *testing.T) {
	t.Parallel()
	for _, dialects := range []map[string]dialect{locationDialects(), markupDialects(), mimeDialects()} {
		inBothModes(t, dialects, func(t *testing.T, mode string, d dialect, refusal string) {
			r := serve(t, mode+usual)
			ana, desk := r.agent("ana"), r.agent("desk").subscribe(subscribeTo(0, "ana"))
			desk.told("ana ok")
			if refusal == "" {
				ana.send(d.body)
				has(t, desk.Accept("NOTIFY").Body, d.reading, about("ana"))
				return
			}
			ana.refusedAsDeviant(d.body, refusal)
			ana.send(report(at(1)))
			desk.told("ana 1")
			same(t, r.stored(), "1")
			lacks(t, r.log.String(), "106931", "4553932", "2.2945", "48.8584")
		})
	}
}
