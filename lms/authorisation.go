package lms

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/token"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// actionLogOn is service authorisation, as the audit record names it.
const actionLogOn journal.Action = "log-on"

// authorisation is one request's change to the log-ons of a SIP identity (TS 24.379 clause 7).
type authorisation struct {
	*call
	server  *Server
	before  logons
	seen    journal.Seq // when before was read
	list    logons
	records []*journal.Record // to commit with the list
}

// authorise runs work after that of the identity's earlier requests, and off the reading goroutine, since a token may
// have to wait for its issuer. Work answers the request, or returns the refusal. It needs the lock.
func (s *Server) authorise(c *call, work func(*authorisation) error) error {
	if err := s.roomForTurn(c.identity); err != nil {
		return err
	}
	if len(s.logons) >= maxUsers && s.logons[c.identity] == nil {
		return s.overloaded(countUsers, "the server holds as many users as it can")
	}
	s.inUse.authorising++
	s.turns[c.identity] = append(s.turns[c.identity], func() {
		a := &authorisation{call: c, server: s}
		s.locked(func() { a.before, a.seen = s.logons[c.identity].live(), s.applied })
		a.list = a.before
		if err := work(a); err != nil {
			c.Refuse(err)
		}
	})
	if len(s.turns[c.identity]) == 1 {
		s.spawn(func() { s.takeTurns(c.identity) })
	}
	return nil
}

func (s *Server) roomForTurn(identity sip.Identity) error {
	switch {
	case len(s.turns[identity]) >= maxLogons:
		return s.throttled(countAuthorising, "too many of the sender's requests wait for a log-on")
	case s.inUse.authorising >= maxAuthorising:
		return s.overloaded(countAuthorising, "too many log-ons are being checked")
	}
	return nil
}

// afterLogons runs serve at once, unless a log-on of the sender's is still being checked. A core answers a REGISTER
// without waiting for us, and a report that overtook it would be refused, or credited to the radio's last holder.
func (s *Server) afterLogons(c *call, believed []sip.Identity, serve func() error) (err error) {
	if c.Method == sip.Register || c.Method == sip.Publish { // these take a turn of their own
		return serve()
	}
	waits := false
	s.locked(func() {
		believed := s.allRegisteredAs(believed)
		i := slices.IndexFunc(believed, func(id sip.Identity) bool { return s.turns[id] != nil })
		if waits = i >= 0; !waits {
			return
		}
		if err = s.roomForTurn(believed[i]); err != nil {
			return
		}
		s.inUse.authorising++
		s.turns[believed[i]] = append(s.turns[believed[i]], func() {
			if err := serve(); err != nil {
				c.Refuse(err)
			}
		})
	})
	if waits {
		return err
	}
	return serve()
}

func (s *Server) takeTurns(identity sip.Identity) {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer delete(s.turns, identity)
	for len(s.turns[identity]) > 0 {
		next := s.turns[identity][0]
		s.mu.Unlock()
		next()
		s.mu.Lock()
		s.turns[identity] = s.turns[identity][1:]
		s.inUse.authorising--
	}
}

func digestOf(accessToken string) journal.Digest {
	sum := sha256.Sum256([]byte(accessToken))
	return journal.Digest(binary.BigEndian.Uint64(sum[:]) | 1)
}

// prove completes a log-on with what an info body's token says, and adds it. The cause of a refusal goes to the log,
// because the standard fixes the Warning's text.
func (a *authorisation) prove(l journal.Logon, info xmlschema.Info) error {
	s := a.server
	l.Service, l.Token = info.Service, digestOf(info.AccessToken)
	l.Client = cmp.Or(journal.DeviceID(strings.ToLower(string(info.ClientID))), l.Client)
	claims, err := a.rules.tokens.Verify(s.ctx, info.AccessToken)
	if err == nil {
		err = a.rules.tokens.Permits(claims, l.Service)
	}
	if errors.Is(err, token.ErrNoKeys) {
		s.noisyLog.Error().Err(err).Msg("a token cannot be checked")
		return sip.Overloaded(token.ErrNoKeys.Error())
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	var user *party
	if err == nil {
		l.User, _ = sip.ParseIdentity(claims.ID(l.Service))
		l.Subject = claims.Person()
		if user = s.directory.localUser(l.User); user == nil {
			err = fmt.Errorf("the token's %s_id is missing, or is no user of this system", l.Service)
		}
	}
	audit := &journal.Audit{Requester: a.identity, Action: actionLogOn}
	a.records = append(a.records, &journal.Record{Audit: audit})
	if err != nil {
		s.count(countBadTokens)
		s.noisyLog.Warn().Str("identity", string(a.identity)).Err(err).Msg("a token is refused")
		err = mcsip.NotAuthorised.In(l.Service)
	} else {
		err = a.makeRoom(user, l.Service)
	}
	if err != nil {
		audit.Refused = []xmlschema.URI{xmlschema.URI(cmp.Or(l.User, a.identity))}
		return err
	}
	audit.Allowed, a.list = []xmlschema.URI{xmlschema.URI(l.User)}, a.list.with(l)
	return nil
}

// makeRoom logs a user off elsewhere rather than lock them out, unless the operator has set a limit.
func (a *authorisation) makeRoom(user *party, service xmlschema.Service) error {
	s := a.server
	others := slices.DeleteFunc(s.identitiesOf(user), func(identity sip.Identity) bool {
		return identity == a.identity || len(s.logonsBy(user, identity)) == 0
	})
	if limit := a.rules.limits.Logons; limit > 0 && len(others) >= limit {
		return mcsip.TooManyLogons.In(service)
	}
	if len(others) >= maxDevices {
		s.count(countEvicted)
		oldest := slices.MinFunc(others, func(x, y sip.Identity) int {
			return s.logonsBy(user, x)[0].Expires.Compare(s.logonsBy(user, y)[0].Expires)
		})
		rest := s.logons[oldest].without(func(l journal.Logon) bool { return slices.Contains(user.IDs, l.User) })
		a.records = append(a.records, &journal.Record{Logons: &journal.Logons{Identity: oldest, List: rest}})
	}
	return nil
}

// conclude makes the change last, answers, and configures whoever is now reached at the identity.
func (a *authorisation) conclude(answer func()) error {
	s := a.server
	change := &journal.Logons{Identity: a.identity, List: a.list}
	if s.node != nil {
		change.Seen = a.seen
	}
	if !slices.Equal(a.list, a.before) {
		a.records = append(a.records, &journal.Record{Logons: change})
	}
	returning := slices.ContainsFunc(a.list, func(l journal.Logon) bool {
		return a.before.latest(func(old journal.Logon) bool { return old.CallID == l.CallID && old.User == l.User }) == nil
	})
	if err := s.await(a.records...); err != nil {
		return notCommitted(err)
	} else if change.Overtaken {
		return sip.Overloaded("another node has changed the log-ons meanwhile")
	}
	s.locked(func() {
		answer()
		s.configureAt(a.identity, returning)
	})
	return nil
}
