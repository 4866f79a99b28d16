package msserver

import (
	"cmp"
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Reload puts another configuration's users, servers, groups, aliases, trusted hops and TLS files in force. What they
// no longer allow is dropped, and its subscribers are told. It returns the other keys that have changed, which wait for
// a restart. After an error in the configuration, the old one stays.
func (s *Server) Reload(config Config) (deferred []string, err error) {
	s.reloading.Lock()
	defer s.reloading.Unlock()
	next := s.config
	next.Users, next.Servers, next.Groups, next.Aliases = config.Users, config.Servers, config.Groups, config.Aliases
	next.Trusted, next.TrustedCertificates, next.TLS = config.Trusted, config.TrustedCertificates, config.TLS
	next.Digest = config.Digest
	if err := cmp.Or(config.Validate(), next.Validate()); err != nil {
		return nil, err
	}
	directory, err := newDirectory(next)
	if err == nil {
		err = s.endpoint.SetTLS(next.TLS)
	}
	if err != nil {
		return nil, err
	}
	s.digest.Offer(next.Digest)
	s.gate.Store(s.gateFor(next, directory))
	tell := func() {}
	return restartKeys(next, config.withDefaults()), s.await(func() { tell = s.adopt(directory) }, func() { tell() })
}

// restartKeys names what differs among the keys that a reload leaves alone.
func restartKeys(a, b Config) []string {
	same := map[string]bool{
		"identity": a.Identity == b.Identity, "domain": a.Domain == b.Domain, "listen": slices.Equal(a.Listen, b.Listen),
		"data": a.Data == b.Data, "proxy": a.Proxy == b.Proxy, "resolver": a.Resolver == b.Resolver, "lab": a.Lab == b.Lab,
		"lms": a.LMS == b.LMS, "min-expires": a.MinExpires == b.MinExpires, "keep-alive": a.KeepAlive == b.KeepAlive,
		"advertise": slices.Equal(a.Advertise, b.Advertise), "origins": slices.Equal(a.Origins, b.Origins),
	}
	maps.DeleteFunc(same, func(_ string, unchanged bool) bool { return unchanged })
	return slices.Sorted(maps.Keys(same))
}

// adopt runs on the queue. Revoked subscribers are silenced before anything changes, and told once it is on the disk.
func (s *Server) adopt(next *directory) (tell func()) {
	old, ended := s.directory, map[*feed]sip.Reason{}
	for _, f := range s.feeds {
		reason := next.revocation(f.record)
		if _, listed := next.passwords[f.record.Dialog.Owner]; reason == "" && !listed && old.password(f.record.Dialog.Owner) != "" {
			reason = sip.ReasonRejected
		}
		if reason != "" && !f.ending.Swap(true) {
			ended[f] = reason
		}
	}
	s.mu.Lock()
	s.directory = next
	s.mu.Unlock()
	s.dropRevoked()
	return func() {
		for f, reason := range ended {
			if f.notifier != nil { // one of this batch has none if the store has failed
				f.notifier.End(reason)
			}
		}
		s.tellImplicit(old)
	}
}

// dropRevoked stages the removal of what has expired, or the directory does not allow.
func (s *Server) dropRevoked() {
	for _, p := range slices.Collect(maps.Values(s.draft.byTag)) {
		revoked := func(e entry) bool {
			alias, _ := s.directory.alias(e.ID)
			return !s.directory.mayUse(p.User, ref{p.Kind, e.ID}) || e.Waiting && (!alias.TakeOver || alias.MaxHolders == 0)
		}
		switch {
		case !s.now().Before(p.Expires), !s.directory.isUser(p.User):
			s.stage(change{publication: p, removed: true})
		case slices.ContainsFunc(p.Entries, revoked):
			s.stage(change{publication: p.without(revoked)})
		}
	}
	s.trimHolders()
	for group := range s.draft.groups {
		if !s.directory.isGroup(group) {
			s.stageGroup(groupState{Group: group})
		}
	}
}

// revocation says why a subscription may not go on, or "".
func (d *directory) revocation(s subscription) sip.Reason {
	switch {
	case !d.has(s.Terms.topic):
		return sip.ReasonNoResource
	case d.authorise(s.Dialog.Owner, s.Terms) != nil:
		return sip.ReasonRejected
	}
	return ""
}

// tellImplicit wakes the subscribers to implicit affiliations that have changed, which no publication shows.
func (s *Server) tellImplicit(old *directory) {
	for t, feeds := range s.watchers {
		members := t.View == groupData && !slices.Equal(old.groups[t.Subject].Implicit, s.directory.groups[t.Subject].Implicit)
		groups := t.View == userAffiliations && !slices.Equal(old.implicit[t.Subject], s.directory.implicit[t.Subject])
		for f := range feeds {
			if groups || members && f.terms.wants(xmlschema.GroupDataAffiliation) {
				f.notifier.Wake()
			}
		}
	}
}
