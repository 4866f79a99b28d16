package xmlschema

import "testing"

func TestTargetsAreReadAsAUnion(t *testing.T) {
	assertReads(t, ownXML("subscription", `interval="0"`, `
		<targets><user id="a"/><user id="a" label="cab"/><user id="a"/><group id="g"/></targets>
		<targets><group id="g"/><alias id="f"/></targets>`),
		&Subscription{Targets: Targets{[]TargetUser{{ID: "a"}, {"a", "cab"}}, []URI{"g"}, []URI{"f"}}})
}

func TestTargetsAreWrittenOnce(t *testing.T) {
	twice := Targets{[]TargetUser{{ID: "a"}, {ID: "a"}}, []URI{"g", "g"}, []URI{"f", "f"}}
	assertEqual(t, mustMarshal(t, &Subscription{Targets: twice}),
		declaration+ownXML("subscription", `interval="0"`, `<targets><user id="a"/><group id="g"/><alias id="f"/></targets>`))
	assertEqual(t, twice.Groups, []URI{"g", "g"})
}
