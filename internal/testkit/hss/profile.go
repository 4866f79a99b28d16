package hss

import (
	"fmt"
	"html"
	"strings"
)

// profile returns a subscriber's user data (TS 29.228 annex E), with the initial filter criteria of docs/ims.md that
// lead to the LMS at a SIP URI.
func profile(s Subscriber, lms string) string {
	var identities strings.Builder
	for _, identity := range s.Identities {
		identities.WriteString("<PublicIdentity><Identity>" + html.EscapeString(identity) + "</Identity></PublicIdentity>")
	}
	return "<IMSSubscription><PrivateID>" + html.EscapeString(s.PrivateIdentity) + "</PrivateID><ServiceProfile>" +
		identities.String() +
		registerCriterion(10, lms, "<IncludeRegisterRequest/><IncludeRegisterResponse/>") +
		// Kamailio encloses only the request when a criterion asks for both.
		registerCriterion(11, lms, "<IncludeRegisterResponse/>") +
		headerCriterion(20, lms, "MESSAGE", "Content-Type", `location-info\+xml|vnd\.mcxloc\+xml`) +
		headerCriterion(30, lms, "SUBSCRIBE", "Event", "^mcx-location") +
		"</ServiceProfile></IMSSubscription>"
}

// registerCriterion asks for a third-party REGISTER. The registration stands even if the LMS does not answer.
func registerCriterion(priority int, lms, extension string) string {
	return criterion(priority, lms, triggerPoint("<Method>REGISTER</Method>"),
		"<DefaultHandling>0</DefaultHandling><Extension>"+extension+"</Extension>")
}

// headerCriterion diverts originating requests whose header matches a pattern. They fail if the LMS does not answer.
func headerCriterion(priority int, lms, method, header, pattern string) string {
	points := triggerPoint("<Method>"+method+"</Method>") + triggerPoint("<SessionCase>0</SessionCase>") +
		triggerPoint("<SIPHeader><Header>"+header+"</Header><Content>"+pattern+"</Content></SIPHeader>")
	return criterion(priority, lms, points, "<DefaultHandling>1</DefaultHandling>")
}

func triggerPoint(condition string) string {
	return "<SPT><ConditionNegated>0</ConditionNegated><Group>0</Group>" + condition + "</SPT>"
}

func criterion(priority int, lms, points, handling string) string {
	return fmt.Sprintf("<InitialFilterCriteria><Priority>%d</Priority>"+
		"<TriggerPoint><ConditionTypeCNF>0</ConditionTypeCNF>%s</TriggerPoint>"+
		"<ApplicationServer><ServerName>%s</ServerName>%s</ApplicationServer></InitialFilterCriteria>",
		priority, points, html.EscapeString(lms), handling)
}
