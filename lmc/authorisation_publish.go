package lmc

import (
	"context"
	"errors"
	"math"
	"strconv"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	// forEver is the Expires that TS 24.379 7.2.2 asks for.
	forEver        = math.MaxUint32 * time.Second
	logOffPatience = time.Second
)

// publication is the client's poc-settings at the server (TS 24.379 7.2.2, RFC 3903).
type publication struct {
	client  *Client
	expires time.Duration // to ask for
	tag     string
	until   time.Time // zero if the server has none
}

// publish sends the token and the settings, and returns for how long the server has taken them.
func (p *publication) publish(ctx context.Context) (granted time.Duration, err error) {
	info, err := p.client.credentials()
	if err != nil {
		return 0, err
	}
	body, err := mcsip.Write(xmlschema.LMCToLMS, info, &xmlschema.Settings{Client: info.ClientID})
	if err != nil {
		return 0, err
	}
	for adjusted := false; ; {
		response, err := p.send(ctx, p.expires, body)
		refusal, refused := errors.AsType[*sip.Refusal](err)
		switch {
		case err == nil:
			granted = max(secondsIn(response.Header, "Expires", p.expires), time.Second)
			p.tag, p.until = response.Header.Get("SIP-ETag"), time.Now().Add(granted)
			return granted, nil
		case refused && refusal.Status == sip.StatusConditionFailed && p.tag != "":
			p.tag, p.until = "", time.Time{}
			p.client.authorisation.suspend(p.client.unanswered())
		case refused && refusal.Status == sip.StatusIntervalTooBrief && !adjusted:
			// A server that reads Expires into 31 bits finds ours too short, so its minimum may be the smaller.
			p.expires, adjusted = secondsIn(refusal.Header, "Min-Expires", p.expires), true
		default:
			return 0, explainRefusal(err, info.AccessToken)
		}
	}
}

// remove logs off. Without an entity tag there is no way to.
func (p *publication) remove() {
	if p.tag == "" {
		return
	}
	ctx, cancel := context.WithTimeout(p.client.connected, logOffPatience)
	defer cancel()
	if _, err := p.send(ctx, 0, sip.Body{}); err != nil {
		p.client.config.Log.Debug().Err(err).Msg("the log-off is not confirmed")
	}
}

func (p *publication) send(ctx context.Context, expires time.Duration, body sip.Body) (*sip.Response, error) {
	c := p.client
	header := append(c.preferredService(),
		sip.Field{Name: "Event", Value: "poc-settings"},
		sip.Field{Name: "Expires", Value: strconv.FormatInt(int64(expires/time.Second), 10)})
	if p.tag != "" {
		header = append(header, sip.Field{Name: "SIP-If-Match", Value: p.tag})
	}
	return c.endpoint.Send(ctx, c.server.Destination(), sip.Request{Method: sip.Publish, URI: string(c.config.ServerIdentity), Header: requester.Completed(header, c.server.Header), Body: body})
}

func secondsIn(header sip.Header, name string, otherwise time.Duration) time.Duration {
	seconds, err := strconv.ParseUint(header.Get(name), 10, 32)
	if err != nil || seconds == 0 {
		return otherwise
	}
	return time.Duration(seconds) * time.Second
}
