package lms

import (
	"testing"
)

func TestInfoBodyNamesTheRequester(t *testing.T) {
	t.Parallel()
	const named = `<mcptt-calling-user-id type="Normal"><mcpttURI>sip:desk@mc.example.org<`
	home, partner, _ := withLiteralPartners(t, "")
	ana, desk := home.agent("ana"), home.agent("desk")
	lacks(t, ana.register().Body, "calling-user-id")
	desk.orders(triggerOn(every("tick", 5), "ana"), "ana ok")
	has(t, ana.configured().Body, named)

	desk.send(request(bo))
	has(t, partner.Accept("MESSAGE").Body, named, `<entry uri="`+bo+`"`)
	home.agent("dispatch").send(request(cy))
	lacks(t, partner.Accept("MESSAGE").Body, "calling-user-id")
}
