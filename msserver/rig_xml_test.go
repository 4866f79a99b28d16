package msserver

import (
	"encoding/xml"
	"fmt"
	"strings"
	"testing"
)

// body is literal text, so that no test relies on the product's own writer.
type body struct{ mediaType, text string }

var none body

func parts(bodies ...body) body {
	text := ""
	for _, b := range bodies {
		text += "--edge\r\nContent-Type: " + b.mediaType + "\r\n\r\n" + b.text + "\r\n"
	}
	return body{"multipart/mixed;boundary=edge", text + "--edge--\r\n"}
}

// in turns an MCPTT body into its twin.
func (b body) in(service string) body {
	return body{strings.ReplaceAll(b.mediaType, "mcptt", service), strings.ReplaceAll(b.text, "mcptt", service)}
}

func pidf(schema, entity, content string) body {
	return body{"application/pidf+xml", `<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcptt` + schema +
		`:1.0" entity="` + uri(entity) + `">` + content + `</presence>`}
}

func tuple(client, status string) string {
	return `<tuple id="` + client + `"><status>` + status + `</status></tuple>`
}

func each(layout string, names []string) (text string) {
	for _, name := range names {
		text += fmt.Sprintf(layout, uri(name))
	}
	return text
}

func joins(user, client string, groups ...string) body {
	return pidf("PresInfo", user, tuple(client, each(`<m:affiliation group="%s"/>`, groups)))
}

func activates(user, client string, aliases ...string) body {
	return pidf("PresInfoFA", user, tuple(client, each(`<m:functionalAlias functionalAliasID="%s"/>`, aliases)))
}

func takesOver(user, client string, aliases ...string) body {
	b := activates(user, client, aliases...)
	b.text = strings.Replace(b.text, "</status>", "<m:take-over>true</m:take-over></status>", 1)
	return b
}

func sets(group, state string) body { return pidf("PresInfo", group, state) }

const (
	emergency = `<m:groupStatus ModifiedBy="sip:ana@mc.example.org">emergency</m:groupStatus>`
	allStates = emergency + `<m:groupStatus ModifiedBy="sip:ben@mc.example.org">in-peril</m:groupStatus>` +
		`<m:additionalData groupCallOngoing="true" groupBroadcastAlias="sip:medic@mc.example.org"` +
		` groupRegroupAlias="sip:driver@mc.example.org"/>`
	allStatesGist = "emergency:ana in-peril:ben call broadcast:medic regroup:driver"
)

func info(subject, ext string) body {
	return body{"application/vnd.3gpp.mcptt-info+xml", `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>` +
		`<mcptt-request-uri type="Normal"><mcpttURI>` + uri(subject) + `</mcpttURI></mcptt-request-uri>` + ext +
		`</mcptt-Params></mcpttinfo>`}
}

const (
	typeAffiliation = `//pidf:presence/pidf:tuple/pidf:status/pidf:affiliation/@pidf:client [@pidf:status="affiliated"]`
	typeEmergency   = `//pidf:presence/pidf:groupStatus/@pidf:ModifiedBy`
	typeCall        = `//pidf:presence/pidf:additionalData/@pidf:groupCallOngoing`
	typeBroadcast   = `//pidf:presence/pidf:additionalData/@pidf:groupBroadcastAlias`
	typeRegroup     = `//pidf:presence/pidf:additionalData/@pidf:groupRegroupAlias`
)

func oneTuple(id string) string { return `//pidf:presence/pidf:tuple[@id="` + id + `"]` }

func filter(includes ...string) body {
	return body{"application/simple-filter+xml", `<filter-set xmlns="urn:ietf:params:xml:ns:simple-filter"><ns-bindings>` +
		`<ns-binding prefix="pidf" urn="urn:ietf:params:xml:ns:pidf"/>` +
		`<ns-binding prefix="mcpttPI10" urn="urn:3gpp:ns:mcpttPresInfo:1.0"/></ns-bindings>` +
		`<filter id="f"><what><include>` + strings.Join(includes, "</include><include>") + `</include></what></filter></filter-set>`}
}

func filtered(b body, includes []string) body {
	if len(includes) == 0 {
		return b
	}
	return parts(b, filter(includes...))
}

func about(subject string, includes ...string) body { return filtered(info(subject, ""), includes) }

func aliasesOf(user string, includes ...string) body {
	return filtered(info(user, "<anyExt><request-type>functional-alias-status-determination</request-type></anyExt>"), includes)
}

type document struct {
	Tuples []struct {
		ID     string `xml:"id,attr"`
		Status struct {
			Entries []struct {
				Group  string `xml:"group,attr"`
				Client string `xml:"client,attr"`
				Alias  string `xml:"functionalAliasID,attr"`
				User   string `xml:"user,attr"`
				Status string `xml:"status,attr"`
			} `xml:",any"`
		} `xml:"status"`
	} `xml:"tuple"`
	Statuses []struct {
		By    string `xml:"ModifiedBy,attr"`
		State string `xml:",chardata"`
	} `xml:"groupStatus"`
	Data struct {
		Call      bool   `xml:"groupCallOngoing,attr"`
		Broadcast string `xml:"groupBroadcastAlias,attr"`
		Regroup   string `xml:"groupRegroupAlias,attr"`
	} `xml:"additionalData"`
	PublishID string `xml:"p-id"`
}

// gist shortens a document to a line such as "ana[radio driver] emergency:ana".
func gist(t testing.TB, text string) string {
	t.Helper()
	var doc document
	if err := xml.Unmarshal([]byte(text), &doc); err != nil {
		t.Fatalf("%v in %q", err, text)
	}
	var words []string
	say := func(applies bool, word string) {
		if applies {
			words = append(words, word)
		}
	}
	for _, tuple := range doc.Tuples {
		var entries []string
		for _, e := range tuple.Status.Entries {
			entries = append(entries, strings.TrimSuffix(e.Group+e.Client+e.Alias+e.User+":"+e.Status, ":"))
		}
		say(true, tuple.ID+"["+strings.Join(entries, " ")+"]")
	}
	for _, status := range doc.Statuses {
		say(true, status.State+":"+status.By)
	}
	say(doc.Data.Call, "call")
	say(doc.Data.Broadcast != "", "broadcast:"+doc.Data.Broadcast)
	say(doc.Data.Regroup != "", "regroup:"+doc.Data.Regroup)
	say(doc.PublishID != "", "p-id:"+doc.PublishID)
	return strings.NewReplacer("sip:", "", "@mc.example.org", "").Replace(strings.Join(words, " "))
}
