package msserver

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxloc/mcxloc/sip"
)

// Why an entry is left out.
var (
	errNotAllowed = errors.New("unknown or not allowed")
	errGroupFull  = errors.New("the group is full")
	errAliasTaken = errors.New("held by others, and take-over is not allowed")
)

// grant returns the entries that the user gets. It changes the draft only for an entry that it returns.
func (s *Server) grant(user sip.Identity, asked wish) (entries []entry, omitted omissions) {
	for _, id := range asked.ids {
		e, err := s.grantOne(user, ref{asked.kind, id}, asked.takeOver)
		if err != nil {
			omitted = append(omitted, fmt.Sprintf("%.100s (%s)", id, err))
			continue
		}
		entries = append(entries, e)
	}
	return entries, omitted
}

func (s *Server) grantOne(user sip.Identity, what ref, takeOver bool) (entry, error) {
	// A lab server knows a group by its prefix, which a malformed ID may have too.
	if _, err := parseIdentity(string(what.id)); err != nil || !s.directory.mayUse(user, what) {
		return entry{}, errNotAllowed
	}
	if what.kind == ofAliases {
		return s.activate(user, what.id, takeOver)
	}
	if affiliated := s.draft.users[what]; !affiliated[user] && len(affiliated) >= maxListed {
		return entry{}, errGroupFull
	}
	return entry{ID: what.id}, nil
}

// activate makes the user a holder of an alias (TS 24.379 9A.2.2.3). A holder keeps their rank on every client.
func (s *Server) activate(user, id sip.Identity, takeOver bool) (entry, error) {
	if rank := s.draft.rank(user, id); rank != 0 {
		return entry{ID: id, Rank: rank}, nil
	}
	alias, _ := s.directory.alias(id)
	switch {
	case len(s.draft.users[ref{ofAliases, id}]) < cmp.Or(alias.MaxHolders, maxListed):
	case !alias.TakeOver || alias.MaxHolders == 0:
		return entry{}, errAliasTaken
	case !takeOver:
		return entry{ID: id, Waiting: true}, nil
	default:
		s.deactivate(s.draft.holders(id)[0], id)
	}
	s.lastRank++
	return entry{ID: id, Rank: s.lastRank}, nil
}

// deactivate takes an alias from all of a user's clients.
func (s *Server) deactivate(user, alias sip.Identity) {
	for _, p := range s.draft.byOwner[ref{ofAliases, user}] {
		if _, held := p.active(alias); held {
			s.stage(change{publication: p.without(func(e entry) bool { return e.ID == alias })})
		}
	}
}

// omissions are the entries that were left out, each with its cause.
type omissions []string

// brief keeps an answer within a datagram.
func (o omissions) brief() []string {
	if len(o) <= maxWarnings {
		return o
	}
	return append(slices.Clone(o[:maxWarnings]), fmt.Sprintf("%d more", len(o)-maxWarnings))
}

func (o omissions) refusal() error {
	return sip.Refuse(sip.StatusForbidden, "no entry is acceptable: "+strings.Join(o.brief(), ", "))
}

func (o omissions) warnings(agent sip.Identity) sip.Header {
	if len(o) == 0 {
		return nil
	}
	text := strconv.QuoteToASCII("left out: " + strings.Join(o.brief(), ", "))
	return sip.Header{{Name: "Warning", Value: "399 " + cmp.Or(agent.Domain(), "mcxloc") + " " + text}}
}
