package xmlschema

import "testing"

func filterXML(include string) string {
	return `<filter-set xmlns="urn:ietf:params:xml:ns:simple-filter">
		<ns-bindings>
			<ns-binding prefix="pidf" urn="urn:ietf:params:xml:ns:pidf"/>
			<ns-binding prefix="mcpttPI10" urn="urn:3gpp:ns:mcpttPresInfo:1.0"/>
		</ns-bindings>
		<filter id="members"><what><include>` + include + `</include></what></filter>
	</filter-set>`
}

func TestFilterExpressions(t *testing.T) {
	for include, want := range map[string]*Filter{
		`//pidf:presence/pidf:tuple/pidf:status/pidf:affiliation/@pidf:client [@pidf:status="affiliated"]`: {Data: GroupDataAffiliation},

		`//pidf:presence/pidf:groupStatus/@pidf:ModifiedBy`:             {Data: GroupDataEmergency},
		`//pidf:presence/pidf:additionalData/ @pidf:groupCallOngoing`:   {Data: GroupDataCall},
		`//pidf:presence/pidf:additionalData/@pidf:groupBroadcastAlias`: {Data: GroupDataBroadcast},
		`//pidf:presence/pidf:additionalData/@pidf:groupRegroupAlias`:   {Data: GroupDataRegroup},
		`//pidf:presence/pidf:tuple[@id="sip:ana@mc.example.org"]`:      {Tuple: ana},
	} {
		assertReads(t, filterXML(include), want)
	}
}
