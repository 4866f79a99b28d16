package lms

import (
	"strings"
	"testing"
)

func requestURI(name string) string {
	return `<mcptt-request-uri type="Normal"><mcpttURI>` + uri(name) + `</mcpttURI></mcptt-request-uri>`
}

func TestDialectsOfARequest(t *testing.T) {
	t.Parallel()
	const answer = `<Report ReportID="q1"`
	ask := locationInfo(`<Request RequestId="q1"/>`)
	inBothModes(t, map[string]dialect{
		"target in the info body": {multipart(info(requestURI("ana")), ask), lawful, answer},
		"the list is preferred":   {multipart(info(requestURI("ben")), list("ana"), ask), lawful, answer},
		"list last":               {multipart(ask, list("ana")), lawful, answer},
		"host in capitals":        {request("sip:ana@MC.Example.ORG"), lawful, answer},
		"URI parameters":          {request("sip:%61na@mc.example.org;user=ip"), lawful, answer},
		"no RequestId": {
			request("ana").edited(` RequestId="q1"`, ""), "/location-info/Request: attribute RequestId is missing", `ReportID="on-demand"`,
		},
		"RequestID": {
			request("ana").edited("RequestId", "RequestID"), "/location-info/Request: attribute RequestID should be spelled RequestId", answer,
		},
		"no mcpttURI": {
			multipart(info("<mcptt-request-uri> "+uri("ana")+" </mcptt-request-uri>"), ask),
			"/mcpttinfo/mcptt-Params/mcptt-request-uri: the value has no mcpttURI wrapper", answer,
		},
	}, func(t *testing.T, mode string, d dialect, refusal string) {
		r := serve(t, mode+usual)
		r.reports("ana", "ben")
		desk := r.agent("desk")
		if refusal != "" {
			desk.refusedAsDeviant(d.body, refusal)
			return
		}
		desk.send(d.body, wantOutcome)
		has(t, desk.told("ana 1").Body, d.reading)
		desk.told("outcome")
	})
}

func TestDialectsOfAConfiguration(t *testing.T) {
	t.Parallel()
	const (
		path     = "/location-info/Configuration"
		interval = "<minimumIntervalLength>5</minimumIntervalLength>"
		wanted   = "<NonEmergencyLocationInformation><GeographicalCoordinate/>" + interval + "</NonEmergencyLocationInformation>"
		adaptive = `<anyExt><AddaptiveTrigger TriggerId="t"><MinDistance>50</MinDistance></AddaptiveTrigger></anyExt>`
	)
	clean := multipart(list("ana"), locationInfo("<Configuration>"+wanted+"<TriggeringCriteria>"+every("t", 9)+"</TriggeringCriteria></Configuration>"))
	inBothModes(t, map[string]dialect{
		"clean":            {clean, lawful, wanted},
		"AddaptiveTrigger": {clean.edited(every("t", 9), adaptive), lawful, adaptive},
		"AdaptiveTrigger":  {clean.edited(every("t", 9), strings.ReplaceAll(adaptive, "Add", "Ad")), lawful, adaptive},
		"GeographicalCordinate": {
			clean.edited("Coordinate", "Cordinate"),
			path + "/NonEmergencyLocationInformation/GeographicalCordinate: should be spelled GeographicalCoordinate", wanted,
		},
		"misplaced interval": {
			clean.edited(interval, "", "</Configuration>", strings.ReplaceAll(interval, "min", "Min")+"</Configuration>"),
			path + "/NonEmergencyLocationInformation: minimumIntervalLength is missing or 0", wanted,
		},
		"no TriggerId": {
			clean.edited(` TriggerId="t"`, ""), path + "/TriggeringCriteria/PeriodicReport: attribute TriggerId is missing", `">9</PeriodicReport>`,
		},
		"empty TriggerId": {clean.edited(`TriggerId="t"`, `TriggerId=""`), lawful, `">9</PeriodicReport>`},
	}, func(t *testing.T, mode string, d dialect, refusal string) {
		r := serve(t, mode+rights+"reporting: {}\n")
		ana, desk := r.radio("ana"), r.agent("desk")
		if refusal == "" {
			desk.send(d.body)
			has(t, ana.configured().Body, d.reading)
			return
		}
		desk.refusedAsDeviant(d.body, refusal)
		r.until("no trigger stands", func(s *Server) bool { return s.triggers.Len() == 0 })
	})
}

func TestDialectsOfTheHeader(t *testing.T) {
	t.Parallel()
	r := serve(t, "strict: true\n"+usual+`users: [{identity: "tel:+15550100", ids: ["sip:ana@mc.example.org"]}]`)
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana"), "Expires: 4294967295")
	desk.told("ana ok")
	for i, asserted := range []string{"<tel:+1-555-0100>", `"Ana" <tel:+1(555)0100;x=y>, <sip:other@ims.example.org>`} {
		ana, b := r.agent("ana"), report(at(i+1))
		head := ana.head("MESSAGE", b, "P-Asserted-Identity: "+asserted, "To: <sip:MC.example.org>")
		ana.Ask(r.addr, 200, strings.Replace(head, "sip:lms@mc.example.org", "sip:MC.example.org;transport=tcp", 1), b.text)
	}
	desk.told("ana 1", "ana 2")
}

func TestWhatNoDialectExcuses(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana := r.agent("ana")
	has(t, ana.ask(400, "MESSAGE", report(at(1)).after(`<!DOCTYPE location-info [<!ENTITY a "1">]>`)).Header("Warning"), "a DTD is not allowed")
	for _, name := range []string{"mcptt-access-token", "mcptt-calling-user-id"} {
		sealed := info(`<` + name + ` type="Encrypted"><EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#"/></` + name + `>`)
		same(t, ana.ask(403, "MESSAGE", multipart(sealed, report(at(1)))).Headers("Warning"),
			`399 mc.example.org "140 unable to decrypt XML content"`)
	}
	same(t, r.stored())
}
