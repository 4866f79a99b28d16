package xmlschema

import "testing"

func TestRequestWithFilter(t *testing.T) {
	assertWireForm(t, `<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
		<Request RequestId="q7" refresh="true">
			<anyExt><LocationFilter><AreaIdentifier>yard</AreaIdentifier><AreaIn>true</AreaIn></LocationFilter></anyExt>
		</Request>
	</location-info>`, &Request{ID: "q7", Refresh: true, Filter: &AreaFilter{"yard", true}})
}

func TestForeignElementsOfRequestPrecedeAnyExt(t *testing.T) {
	assertWireForm(t, `<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0" xmlns:x="urn:x-mcxloc:1">
		<Request RequestId="q7">
			<x:requester id="d"/>
			<x:targets><x:user id="u" label="cab"/><x:group id="g"/><x:alias id="a"/></x:targets>
			<anyExt><LocationFilter><AreaIdentifier>yard</AreaIdentifier><AreaIn>false</AreaIn></LocationFilter></anyExt>
		</Request>
	</location-info>`, &Request{
		ID: "q7", Requester: User{ID: "d"}, Filter: &AreaFilter{Area: "yard"},
		Targets: Targets{[]TargetUser{{"u", "cab"}}, []URI{"g"}, []URI{"a"}},
	})
}
