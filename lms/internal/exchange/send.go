// Package exchange sends flows to devices and partners, awaits their answers, and answers the requester.
package exchange

import (
	"context"
	"crypto/rand"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Service sends and awaits. Its methods that take a context wait, and are called without the lock.
type Service struct {
	rt         *core.Runtime
	rules      *directory.InForce
	registry   *registrar.Registry
	targets    *target.Resolver
	groups     *target.Memberships
	endpoint   *sip.Endpoint
	timeout    time.Duration
	probeEvery time.Duration
	observer   Observer

	forwards  Awaited[*Forward]
	probes    map[*directory.Partner]context.CancelFunc
	answering int // targets of the requests that are being answered
}

// New returns a Service with nothing under way.
func New(
	rt *core.Runtime, rules *directory.InForce, registry *registrar.Registry, targets *target.Resolver,
	groups *target.Memberships, endpoint *sip.Endpoint, timeout time.Duration, probeEvery time.Duration,
	observer Observer,
) *Service {
	return &Service{
		rt: rt, rules: rules, registry: registry, targets: targets, groups: groups,
		endpoint: endpoint, timeout: timeout, probeEvery: probeEvery, observer: observer,
		probes: map[*directory.Partner]context.CancelFunc{},
	}
}

// Send sends a flow, which is the last of the documents, and waits for the answer.
func (s *Service) Send(ctx context.Context, to registrar.Contact, docs ...xmlschema.Document) error {
	_, err := s.transact(ctx, to, nil, docs...)
	return err
}

func (s *Service) transact(ctx context.Context, to registrar.Contact, header sip.Header, docs ...xmlschema.Document) (*sip.Response, error) {
	release := s.rules.Load().ReleaseOf(to.Party)
	request, err := mcsip.MessageIn(release, to.URI, to.Service, to.Party.Hop(), docs...)
	if err != nil {
		s.rt.NoisyLog.Error().Err(err).Str("to", string(to.Party.Identity)).Msg("a message cannot be written")
		return nil, err
	}
	request.Header = append(request.Header, sip.Field{Name: "To", Value: "<" + string(to.Identity) + ">"})
	if function := s.rules.Load().Functions[to.Service]; function != "" && to.Party.Hop() == xmlschema.LMSToLMC {
		request.Header = append(request.Header,
			sip.Field{Name: "From", Value: "<" + string(function) + ">;tag=" + rand.Text()[:14]},
			sip.Field{Name: "P-Asserted-Identity", Value: "<" + string(function) + ">"})
	}
	request.Header = append(request.Header, header...)
	return s.endpoint.Send(ctx, to.To, request)
}

// InfoFor names the user whom a configuration or request is for, and who asked for it (TS 24.379 13.2.2).
func InfoFor(to registrar.Contact, requester xmlschema.User) *xmlschema.Info {
	return &xmlschema.Info{Service: to.Service, RequestURI: xmlschema.URI(to.Party.ID()), CallingUser: requester.ID}
}

// TargetsFor names the user of a contact as the target of a flow.
func TargetsFor(to registrar.Contact) xmlschema.Targets {
	return xmlschema.Targets{Users: []xmlschema.TargetUser{{ID: xmlschema.URI(to.Party.ID())}}}
}
