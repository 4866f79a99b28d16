package fleet

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const registrationExpiry = 600 // seconds

var expiresParameter = regexp.MustCompile(`(?i);\s*expires\s*=\s*(\d+)`)

// instance is a name-based UUID (RFC 9562 version 8), so that each run takes the place of the last at the registrar.
func (c *client) instance() string {
	b := sha256.Sum256([]byte(c.address))
	b[6], b[8] = b[6]&0x0F|0x80, b[8]&0x3F|0x80
	return fmt.Sprintf("urn:uuid:%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:16])
}

// register makes, renews or with 0 seconds removes a client's binding (RFC 3261 10.2, TS 24.379 7.2.1).
func (f *Fleet) register(ctx context.Context, c *client, seconds uint64) error {
	instance := c.instance()
	contact := `;+sip.instance="<` + instance + `>"` + mcsip.FeatureTags(f.config.Service)
	ask := func() (*sip.Response, error) {
		return f.send(ctx, c, c.socket.lms.To, sip.Request{Method: sip.Register, URI: "sip:" + c.identity().Domain(), Header: sip.Header{
			{Name: "To", Value: c.address},
			{Name: "Call-ID", Value: f.roll.callID + "-" + strconv.Itoa(c.number)},
			{Name: "Contact", Value: contact},
			{Name: "Supported", Value: "path"},
			{Name: "Expires", Value: strconv.FormatUint(seconds, 10)},
			f.preferredService(),
		}})
	}
	response, err := ask()
	if refusal, ok := errors.AsType[*sip.Refusal](err); ok && refusal.Status == sip.StatusIntervalTooBrief && seconds > 0 {
		seconds = secondsIn(refusal.Header.Get("Min-Expires"), seconds)
		response, err = ask()
	}
	if err != nil || seconds == 0 {
		return err
	}
	f.roll.grant(granted(response.Header, instance, seconds))
	c.mu.Lock()
	defer c.mu.Unlock()
	c.route = strings.Clone(strings.Join(response.Header.List("Service-Route"), ", ")) // or it would keep the whole answer
	return nil
}

// granted takes the expiry of the client's own contact, or failing that the shortest.
func granted(header sip.Header, instance string, asked uint64) time.Duration {
	seconds := secondsIn(header.Get("Expires"), asked)
	for _, contact := range header.List("Contact") {
		if found := expiresParameter.FindStringSubmatch(contact); found != nil {
			if strings.Contains(contact, instance) {
				seconds = secondsIn(found[1], seconds)
				break
			}
			seconds = min(seconds, secondsIn(found[1], seconds))
		}
	}
	return time.Duration(seconds) * time.Second
}

func secondsIn(text string, otherwise uint64) uint64 {
	if seconds, err := strconv.ParseUint(text, 10, 32); err == nil && seconds > 0 {
		return seconds
	}
	return otherwise
}

func (r *roll) grant(expiry time.Duration) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.shortest = min(cmp.Or(r.shortest, expiry), expiry)
}

func (r *roll) expiry() time.Duration {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.shortest
}

// affiliate publishes a client's groups, or with none ends the publication (TS 24.379 9.2.1.2).
func (f *Fleet) affiliate(ctx context.Context, c *client, groups []xmlschema.URI) error {
	tuple, expires := xmlschema.Tuple{ID: xmlschema.URI(c.instance())}, "0"
	for _, group := range groups {
		tuple.Affiliations = append(tuple.Affiliations, xmlschema.Affiliation{Group: group})
		expires = strconv.FormatUint(math.MaxUint32, 10)
	}
	user, service := xmlschema.URI(c.identity()), f.config.Service
	body, err := mcsip.Write(xmlschema.LMCToLMS, &xmlschema.Info{Service: service, RequestURI: user},
		&xmlschema.Presence{Service: service, PublishID: rand.Text()[:16], Entity: user, Tuples: []xmlschema.Tuple{tuple}})
	if err != nil {
		return err
	}
	_, err = f.send(ctx, c, c.socket.mcs.To, sip.Request{
		Method: sip.Publish, URI: string(f.config.MCServerIdentity), Body: body,
		Header: sip.Header{f.preferredService(), {Name: "Event", Value: "presence"}, {Name: "Expires", Value: expires}},
	})
	return err
}

func (f *Fleet) preferredService() sip.Field {
	return mcsip.HeaderFor(f.config.Service, xmlschema.LMCToLMS, nil)[0]
}
