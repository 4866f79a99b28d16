package xmlschema

import "testing"

const listsRoot = `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">`

func TestResourceListsExample(t *testing.T) {
	assertWireForm(t, listsRoot+`
		<list><entry uri="sip:ana@mc.example.org"/><entry uri="sip:ben@mc.example.org"/></list>
	</resource-lists>`, &ResourceLists{[]URI{ana, ben}})
}

func TestNestedListsAreOneUnion(t *testing.T) {
	assertReads(t, listsRoot+`
		<list><entry uri="a"/><list><entry uri="b"/><entry uri="a"/></list></list>
		<list><entry uri="c"/><entry-ref ref="elsewhere"/></list>
	</resource-lists>`, &ResourceLists{[]URI{"a", "b", "c"}})
}
