package registrar

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/token"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Service serves REGISTER and PUBLISH.
type Service struct {
	rt       *core.Runtime
	rules    *directory.InForce
	users    *fixes.Table
	registry *Registry
	expiry   sip.Expiry

	turns   map[sip.Identity][]func() // the requests that wait at each SIP identity; the first is running
	waiting int                       // in all turns
}

// New returns a Service with nothing under way.
func New(
	rt *core.Runtime, rules *directory.InForce, users *fixes.Table, registry *Registry,
	expiry sip.Expiry,
) *Service {
	return &Service{
		rt: rt, rules: rules, users: users, registry: registry, expiry: expiry,
		turns: map[sip.Identity][]func(){},
	}
}

// actionLogOn is service authorisation, as the audit record names it.
const actionLogOn journal.Action = "log-on"

// authorisation is one request's change to the log-ons of a SIP identity (TS 24.379 clause 7).
type authorisation struct {
	*inbound.Request
	svc     *Service
	before  directory.Logons
	seen    journal.Seq // when before was read
	list    directory.Logons
	records []*journal.Record // to commit with the list
}

// authorise runs work after that of the identity's earlier requests, and off the reading goroutine, since a token may
// have to wait for its issuer. Work answers the request, or returns the refusal. It needs the lock.
func (s *Service) authorise(req *inbound.Request, work func(*authorisation) error) error {
	if err := s.roomForTurn(req.Identity); err != nil {
		return err
	}
	if s.registry.Len() >= core.MaxUsers && s.registry.logons[req.Identity] == nil {
		return s.rt.Overloaded(core.CountUsers, "the server holds as many users as it can")
	}
	s.waiting++
	s.turns[req.Identity] = append(s.turns[req.Identity], func() {
		a := &authorisation{Request: req, svc: s}
		s.rt.Locked(func() { a.before, a.seen = s.registry.logons[req.Identity].Live(s.rt), s.rt.Applied() })
		a.list = a.before
		if err := work(a); err != nil {
			req.Refuse(err)
		}
	})
	if len(s.turns[req.Identity]) == 1 {
		s.rt.Spawn(func() { s.takeTurns(req.Identity) })
	}
	return nil
}

func (s *Service) roomForTurn(identity sip.Identity) error {
	switch {
	case len(s.turns[identity]) >= core.MaxLogons:
		return s.rt.Throttled(core.CountAuthorising, "too many of the sender's requests wait for a log-on")
	case s.waiting >= core.MaxAuthorising:
		return s.rt.Overloaded(core.CountAuthorising, "too many log-ons are being checked")
	}
	return nil
}

// AfterLogons runs serve at once, unless a log-on of the sender's is still being checked. A core answers a REGISTER
// without waiting for us, and a report that overtook it would be refused, or credited to the radio's last holder.
func (s *Service) AfterLogons(req *inbound.Request, believed []sip.Identity, serve func() error) (err error) {
	if req.Method == sip.Register || req.Method == sip.Publish { // these take a turn of their own
		return serve()
	}
	waits := false
	s.rt.Locked(func() {
		believed := s.registry.allRegisteredAs(believed)
		i := slices.IndexFunc(believed, func(id sip.Identity) bool { return s.turns[id] != nil })
		waits = i >= 0
		if !waits {
			return
		}
		if err = s.roomForTurn(believed[i]); err != nil {
			return
		}
		s.waiting++
		s.turns[believed[i]] = append(s.turns[believed[i]], func() {
			if err := serve(); err != nil {
				req.Refuse(err)
			}
		})
	})
	if waits {
		return err
	}
	return serve()
}

func (s *Service) takeTurns(identity sip.Identity) {
	s.rt.Lock()
	defer s.rt.Unlock()
	defer delete(s.turns, identity)
	for len(s.turns[identity]) > 0 {
		next := s.turns[identity][0]
		s.rt.Unlock()
		next()
		s.rt.Lock()
		s.turns[identity] = s.turns[identity][1:]
		s.waiting--
	}
}

func digestOf(accessToken string) journal.Digest {
	sum := sha256.Sum256([]byte(accessToken))
	return journal.Digest(binary.BigEndian.Uint64(sum[:]) | 1)
}

// prove completes a log-on with what an info body's token says, and adds it. The cause of a refusal goes to the log,
// because the standard fixes the Warning's text.
func (a *authorisation) prove(l journal.Logon, info xmlschema.Info) error {
	s := a.svc
	l.Service, l.Token = info.Service, digestOf(info.AccessToken)
	l.Client = cmp.Or(journal.DeviceID(strings.ToLower(string(info.ClientID))), l.Client)
	claims, err := a.Rules.Tokens.Verify(s.rt.Context(), info.AccessToken)
	if err == nil {
		err = a.Rules.Tokens.Permits(claims, l.Service)
	}
	if errors.Is(err, token.ErrNoKeys) {
		s.rt.NoisyLog.Error().Err(err).Msg("a token cannot be checked")
		return sip.Overloaded(token.ErrNoKeys.Error())
	}

	s.rt.Lock()
	defer s.rt.Unlock()
	var user *directory.Party
	if err == nil {
		l.User, _ = sip.ParseIdentity(claims.ID(l.Service))
		l.Subject = claims.Person()
		user = s.rules.Load().LocalUser(l.User)
		if user == nil {
			err = fmt.Errorf("the token's %s_id is missing, or is no user of this system", l.Service)
		}
	}
	audit := &journal.Audit{Requester: a.Identity, Action: actionLogOn}
	a.records = append(a.records, &journal.Record{Audit: audit})
	if err != nil {
		s.rt.Count(core.CountBadTokens)
		s.rt.NoisyLog.Warn().Str("identity", string(a.Identity)).Err(err).Msg("a token is refused")
		err = mcsip.NotAuthorised.In(l.Service)
	} else {
		err = a.makeRoom(user, l.Service)
	}
	if err != nil {
		audit.Refused = []xmlschema.URI{xmlschema.URI(cmp.Or(l.User, a.Identity))}
		return err
	}
	audit.Allowed = []xmlschema.URI{xmlschema.URI(l.User)}
	a.list = a.list.With(l)
	return nil
}

// makeRoom logs a user off elsewhere rather than lock them out, unless the operator has set a limit.
func (a *authorisation) makeRoom(user *directory.Party, service xmlschema.Service) error {
	s := a.svc
	others := slices.DeleteFunc(s.registry.IdentitiesOf(user), func(identity sip.Identity) bool {
		return identity == a.Identity || len(s.registry.LogonsBy(user, identity)) == 0
	})
	if limit := a.Rules.Limits.Logons; limit > 0 && len(others) >= limit {
		return mcsip.TooManyLogons.In(service)
	}
	if len(others) >= core.MaxDevices {
		s.rt.Count(core.CountEvicted)
		oldest := slices.MinFunc(others, func(x, y sip.Identity) int {
			return s.registry.LogonsBy(user, x)[0].Expires.Compare(s.registry.LogonsBy(user, y)[0].Expires)
		})
		rest := s.registry.logons[oldest].Without(func(l journal.Logon) bool { return slices.Contains(user.IDs, l.User) })
		a.records = append(a.records, &journal.Record{Logons: &journal.Logons{Identity: oldest, List: rest}})
	}
	return nil
}

// conclude makes the change last, answers, and configures whoever is now reached at the identity.
func (a *authorisation) conclude(answer func()) error {
	s := a.svc
	change := &journal.Logons{Identity: a.Identity, List: a.list}
	if s.rt.Replicated() {
		change.Seen = a.seen
	}
	if !slices.Equal(a.list, a.before) {
		a.records = append(a.records, &journal.Record{Logons: change})
	}
	returning := slices.ContainsFunc(a.list, func(l journal.Logon) bool {
		return a.before.Latest(func(old journal.Logon) bool { return old.CallID == l.CallID && old.User == l.User }) == nil
	})
	if err := s.rt.Await(a.records...); err != nil {
		return core.NotCommitted(err)
	} else if change.Overtaken {
		return sip.Overloaded("another node has changed the log-ons meanwhile")
	}
	s.rt.Locked(func() {
		answer()
		s.registry.Announce(a.Identity, returning)
	})
	return nil
}

// Busy reports whether a log-on is being checked.
func (s *Service) Busy() bool { return s.waiting > 0 }
