package xmlschema

import (
	"testing"
	"time"
)

const (
	someClient   = "urn:uuid:7d1f0c52-3b1e-4c0a-9a55-0c2f6d1e8a01"
	presenceRoot = `<presence xmlns="urn:ietf:params:xml:ns:pidf" `
)

var midnight = time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)

func TestGroupDynamicData(t *testing.T) {
	assertWireForm(t, presenceRoot+`xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="sip:fire1@mc.example.org">
		<tuple id="sip:ana@mc.example.org"><status>
			<m:affiliation client="`+someClient+`" expires="2026-03-02T00:00:00Z"/>
			<m:functionalAlias functionalAliasID="sip:driver12@mc.example.org"/>
		</status></tuple>
		<m:groupStatus ModifiedBy="sip:ana@mc.example.org">emergency</m:groupStatus>
		<m:additionalData groupCallOngoing="true"/>
	</presence>`, &Presence{
		Entity: "sip:fire1@mc.example.org",
		Tuples: []Tuple{{
			ID: ana, Affiliations: []Affiliation{{Client: someClient, Expires: midnight}}, Aliases: []AliasActivation{{Alias: driver}},
		}},
		GroupStatuses: []GroupStatus{{GroupEmergency, ana}},
		CallOngoing:   true,
	})
}

func TestAffiliationPublish(t *testing.T) {
	assertWireForm(t, presenceRoot+`xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="sip:ana@mc.example.org">
		<tuple id="`+someClient+`"><status><m:affiliation group="sip:fire1@mc.example.org"/></status></tuple>
		<m:p-id>pub-41</m:p-id>
	</presence>`, &Presence{
		Entity: ana, PublishID: "pub-41",
		Tuples: []Tuple{{ID: someClient, Affiliations: []Affiliation{{Group: "sip:fire1@mc.example.org"}}}},
	})
}

func TestAliasResolution(t *testing.T) {
	assertReads(t, presenceRoot+`xmlns:f="urn:3gpp:ns:mcpttPresInfoFA:1.0" entity="sip:driver12@mc.example.org">
		<tuple id="sip:driver12@mc.example.org"><status>
			<f:functionalAlias user="sip:ana@mc.example.org" expires="2026-03-02T00:00:00Z"/>
		</status></tuple>
	</presence>`, &Presence{
		AboutAliases: true, Entity: driver,
		Tuples: []Tuple{{ID: driver, Aliases: []AliasActivation{{User: ana, Expires: midnight}}}},
	})
}
