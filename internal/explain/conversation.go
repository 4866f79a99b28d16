package explain

import (
	"slices"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// transaction is what a Conversation needs of a message.
type transaction struct {
	key     transactionKey
	service xmlschema.Service
	stated  bool // the request's body names that service
	warning string
}

type transactionKey struct{ callID, number, method, branch string }

func transactionOf(m message, docs []xmlschema.Document) transaction {
	number, method := m.cseq()
	t := transaction{key: transactionKey{m.header.Get("Call-ID"), number, method, m.branch()}, service: mcsip.ServiceOf(m.header)}
	switch doc := mainDocument(docs).(type) {
	case *xmlschema.Configuration:
		t.service, t.stated = doc.Service, true
	case *xmlschema.Request:
		t.service, t.stated = doc.Service, true
	}
	return t
}

func (k transactionKey) usable() bool {
	const longest = 1024
	return k.callID != "" && k.method != "ACK" && len(k.callID)+len(k.number)+len(k.method)+len(k.branch) < longest
}

// Conversation ties each response to its request. It remembers the latest requests only. The zero value is ready.
type Conversation struct {
	requests map[transactionKey]*Request
	order    []transactionKey
}

const rememberedRequests = 20_000

// Request is an earlier message of a conversation.
type Request struct {
	Number   int
	Time     time.Time
	Title    string
	Answered bool // finally

	identities []string
	service    xmlschema.Service
	stated     bool
}

// Add takes the next message, and returns the request that it answers or repeats, if any. A response gains the
// identities of its request, and the deviations that show only beside it.
func (c *Conversation) Add(reading *Reading, number int, at time.Time) (Request, bool) {
	key := reading.transaction.key
	request, known := c.requests[key]
	switch {
	case !known && reading.Status == 0 && key.usable():
		c.remember(reading, number, at)
		return Request{}, false
	case !known:
		return Request{}, false
	case reading.Status != 0:
		request.answerWith(reading)
	}
	return *request, true
}

func (c *Conversation) remember(reading *Reading, number int, at time.Time) {
	const maxIdentities = 64
	if c.requests == nil {
		c.requests = map[transactionKey]*Request{}
	}
	if len(c.order) == rememberedRequests {
		delete(c.requests, c.order[0])
		c.order = c.order[1:]
	}
	t := reading.transaction
	t.key = t.key.detached()
	c.order = append(c.order, t.key)
	c.requests[t.key] = &Request{
		Number: number, Time: at, Title: reading.Title, service: t.service, stated: t.stated,
		identities: slices.Clone(reading.Identities[:min(len(reading.Identities), maxIdentities)]),
	}
}

// detached lets go of the header lines that the texts are part of.
func (k transactionKey) detached() transactionKey {
	return transactionKey{strings.Clone(k.callID), strings.Clone(k.number), strings.Clone(k.method), strings.Clone(k.branch)}
}

func (q *Request) answerWith(response *Reading) {
	q.Answered = q.Answered || response.Status >= 200
	response.Flow = "answer to " + q.Title
	for _, id := range q.identities {
		if !slices.Contains(response.Identities, id) {
			response.Identities = append(response.Identities, id)
		}
	}
	warning := response.transaction.warning
	if reason := warningFault(warning, []xmlschema.Service{q.service}); q.stated && reason != "" && warningFault(warning, services) == "" {
		response.deviate("Warning", reason+", the service of the request")
	}
}

// Unanswered lists the remembered requests that have no final response, oldest first.
func (c *Conversation) Unanswered() (requests []Request) {
	for _, key := range c.order {
		if request := c.requests[key]; !request.Answered {
			requests = append(requests, *request)
		}
	}
	return requests
}
