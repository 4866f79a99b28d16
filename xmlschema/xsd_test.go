package xmlschema

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"

	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

// standIn declares the root of a 3GPP or IETF namespace with lax content, so that xmllint descends to our elements.
const standIn = `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="%s"><element name="%s"/></schema>`

func rootOf(t *testing.T, body string) *etree.Element {
	doc := etree.NewDocument()
	if err := doc.ReadFromString(body); err != nil {
		t.Fatal(err)
	}
	return doc.Root()
}

func readXSD(t *testing.T) string {
	xsd, err := os.ReadFile("mcxloc.xsd")
	if err != nil {
		t.Fatal(err)
	}
	return string(xsd)
}

// xmllint validates the bodies in one run. It returns the complaints about each, or "" for a valid one.
func xmllint(t *testing.T, bodies []string) []string {
	program, dir := testprog.Require(t, "xmllint", "libxml2-utils"), t.TempDir()
	save := func(name, content string) string {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		return name
	}
	schemas := map[string]string{namespaceOwn: save("mcxloc.xsd", readXSD(t))}
	var files []string
	for i, body := range bodies {
		files = append(files, save(fmt.Sprintf("%d.xml", i), body))
		if root := rootOf(t, body); schemas[root.NamespaceURI()] == "" {
			schemas[root.NamespaceURI()] = save(fmt.Sprintf("%d.xsd", i), fmt.Sprintf(standIn, root.NamespaceURI(), root.Tag))
		}
	}
	all := `<schema xmlns="http://www.w3.org/2001/XMLSchema">`
	for namespace, file := range schemas {
		all += fmt.Sprintf(`<import namespace="%s" schemaLocation="%s"/>`, namespace, file)
	}
	command := exec.CommandContext(t.Context(), program,
		append([]string{"--nonet", "--noout", "--schema", save("all.xsd", all+`</schema>`)}, files...)...)
	command.Dir = dir
	output, err := command.CombinedOutput()
	lines := strings.Split(string(output), "\n")
	complaints := make([]string, len(files))
	for i, file := range files {
		for _, line := range lines {
			if strings.HasPrefix(line, file+":") {
				complaints[i] += line + "\n"
			}
		}
		if complaints[i] == "" && !slices.Contains(lines, file+" validates") {
			t.Fatalf("xmllint gave no verdict on %s: %v\n%s", file, err, output)
		}
	}
	return complaints
}

func TestWhatWeWriteIsValid(t *testing.T) {
	bodies := []string{mustMarshal(t, fullReport()), mustMarshal(t, fullConfiguration())}
	for _, service := range services {
		for _, doc := range examples(service, 6) {
			bodies = append(bodies, mustMarshal(t, doc))
		}
	}
	for i, complaint := range xmllint(t, bodies) {
		if complaint != "" {
			t.Errorf("%s%s", complaint, bodies[i])
		}
	}

	// A lax wildcard passes over an element that has no global declaration.
	written, declared := map[string]bool{}, map[string]bool{}
	for _, body := range bodies {
		for _, e := range rootOf(t, body).FindElements("//*") {
			if e.NamespaceURI() == namespaceOwn && e.Parent().NamespaceURI() != namespaceOwn {
				written[e.Tag] = true
			}
		}
	}
	for _, e := range rootOf(t, readXSD(t)).SelectElements("element") {
		declared[e.SelectAttrValue("name", "")] = true
	}
	assertEqual(t, slices.Sorted(maps.Keys(written)), slices.Sorted(maps.Keys(declared)))
}

func TestSchemaRejects(t *testing.T) {
	const reporter = `<reporter><user id="a"/></reporter>`
	foreign := func(name, attributes, content string) string { return reportXML(ownXML(name, attributes, content)) }
	cases := []struct{ body, complaint string }{
		{ownXML("unknown", ``, ""), "No matching global declaration"},
		{ownXML("subscription", ``, anaXML), "'interval' is required"},
		{ownXML("subscription", `interval="-1"`, anaXML), "attribute 'interval'"},
		{ownXML("subscription", `interval="0"`, `<targets/>`), "Missing child"},
		{ownXML("subscription", `interval="0"`, anaXML+`<requester id="a"/>`), "requester': This element is not expected"},
		{ownXML("notification", ``, `<status target="a" result="fine"/>`), "attribute 'result'"},
		{ownXML("notification", ``, `<joined user="a"/>`), "'target' is required"},
		{ownXML("notification", ``, `<v:other xmlns:v="urn:vendor"/>`), "other': This element is not expected"},
		{ownXML("outcome", ``, ""), "'id' is required"},
		{ownXML("outcome", `id=" "`, ""), "attribute 'id'"},
		{ownXML("history-request", `id="1" start="2026-03-01T09:30:00"`, anaXML), "attribute 'start'"},
		{ownXML("history-cancel", `id="1"`, `<targets><group id="a"/></targets>`), "group': This element is not expected"},
		{ownXML("history-report", `id="1" seq="0"`, reporter), "attribute 'seq'"},
		{ownXML("history-status", `id="1" count="0"`, `<reporter/>`), "Missing child"},
		{ownXML("temporary-configuration-response", `id="1"`, reporter), "Missing child"},
		{foreign("reporter", ``, `<user/>`), "'id' is required"},
		{foreign("requester", `alias="a"`, ""), "'id' is required"},
		{foreign("targets", ``, ""), "Missing child"},
		{foreign("affiliation", ``, `<user id="a"/>`), "user': This element is not expected"},
		{foreign("earlier", ``, ""), "Missing child"},
		{foreign("history-indicator", ``, "true"), "content type is empty"},
		{foreign("time-of-receipt", ``, "now"), "content type is empty"},
		{foreign("not-reporting", `store="sometimes"`, ""), "attribute 'store'"},
		{ownXML("notification", ``, foreign("earlier", ``,
			`<CurrentLocation`+locationNS+`>`+ownXML("mbms-sai", ``, "65536")+`</CurrentLocation>`)), "unsignedShort"},
	}
	var bodies []string
	for _, c := range cases {
		bodies = append(bodies, c.body)
	}
	for i, complaint := range xmllint(t, bodies) {
		if !strings.Contains(complaint, cases[i].complaint) {
			t.Errorf("%s\ngot %q, want %q", bodies[i], complaint, cases[i].complaint)
		}
	}
}
