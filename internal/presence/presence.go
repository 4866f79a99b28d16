// Package presence is the client's side of affiliation, functional aliases and group dynamic data (TS 24.379 clauses
// 9 and 9A), for a user and for the operator of an MC service server.
package presence

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	event sip.EventPackage = "presence"
	// forEver is the only Expires besides 0 that the standard knows.
	forEver = math.MaxUint32 * time.Second
	// fetchPatience is how long the NOTIFY of an accepted fetch may take.
	fetchPatience = 4 * time.Second
)

// Client speaks to one MC service server.
type Client struct {
	Link           *requester.Link
	ServerIdentity sip.Identity
	Service        xmlschema.Service
	Log            zerolog.Logger
}

func (c *Client) header() sip.Header { return mcsip.HeaderFor(c.Service, xmlschema.LMCToLMS, nil)[:1] }

func (c *Client) publish(ctx context.Context, doc *xmlschema.Presence, expires time.Duration) error {
	doc.Service, doc.PublishID = c.Service, rand.Text()[:16]
	body, err := mcsip.Write(xmlschema.LMCToLMS, &xmlschema.Info{Service: c.Service, RequestURI: doc.Entity}, doc)
	if err != nil {
		return err
	}
	header := append(c.header(),
		sip.Field{Name: "Event", Value: string(event)},
		sip.Field{Name: "Expires", Value: strconv.FormatInt(int64(expires/time.Second), 10)})
	request := sip.Request{Method: sip.Publish, URI: string(c.ServerIdentity), Header: header, Body: body}
	_, err = c.Link.Send(ctx, request)
	return err
}

// topic is what a SUBSCRIBE asks for. An empty filter is not sent.
type topic struct {
	info   xmlschema.Info
	filter xmlschema.Filter
}

// subscribe passes on each document, or the reason why a NOTIFY holds none.
func (c *Client) subscribe(ctx context.Context, t topic, expires time.Duration, tell func(*xmlschema.Presence, error)) error {
	docs := []xmlschema.Document{&t.info}
	if t.filter != (xmlschema.Filter{}) {
		docs = append(docs, &t.filter)
	}
	t.info.Service, t.filter.Service = c.Service, c.Service
	body, err := mcsip.Write(xmlschema.LMCToLMS, docs...)
	if err != nil {
		return err
	}
	var notifyWithin time.Duration
	if expires == 0 {
		notifyWithin = fetchPatience
	}
	return c.Link.Subscribe(ctx, sip.Subscription{
		URI: string(c.ServerIdentity), Event: event, Expires: expires, NotifyWithin: notifyWithin,
		Header: append(c.header(), sip.Field{Name: "Accept", Value: string(xmlschema.MediaTypePresence)}),
		Body:   func() sip.Body { return body }, RefreshEvery: time.Minute,
		OnNotify: func(n sip.Notification) error {
			content, err := mcsip.Read(n.Body, c.Service)
			if doc, ok := content.Flow.(*xmlschema.Presence); ok && !n.Pending {
				tell(doc, nil)
			} else if err != nil {
				// It is not wrapped, because the refusal is ours and not the server's.
				tell(nil, errors.New("the server's presence document cannot be read: "+err.Error()))
			}
			return err
		},
	})
}

// fetch never takes a missing document for an empty one, since a PUBLISH built on that would drop all else.
func (c *Client) fetch(ctx context.Context, t topic) (*xmlschema.Presence, error) {
	var backoff sip.Backoff
	for began := time.Now(); ; {
		var doc *xmlschema.Presence
		var unreadable error
		err := c.subscribe(ctx, t, 0, func(d *xmlschema.Presence, err error) { doc, unreadable = d, err })
		switch {
		case doc != nil:
			return doc, nil
		case err == nil && ctx.Err() != nil:
			return nil, fmt.Errorf("%s: %w (%w)", c.Link.To.Address, sip.ErrTimeout, context.Cause(ctx))
		case err == nil:
			return nil, cmp.Or(unreadable, errors.New("the server's NOTIFY holds no presence document"))
		case !sip.Transient(err) || time.Since(began) > requester.StartPatience || !backoff.Wait(ctx, err):
			return nil, err
		}
	}
}
