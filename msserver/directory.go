package msserver

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/internal/pattern"
	"github.com/mcxloc/mcxloc/sip"
)

// directory says who is who, and who may use which group or alias. It never changes: a reload makes another.
type directory struct {
	operator  sip.Identity
	domain    string
	lab       bool
	passwords map[sip.Identity]string // has every listed user
	servers   map[sip.Identity]bool
	groups    map[sip.Identity]Group
	aliases   map[sip.Identity]Alias
	implicit  map[sip.Identity][]sip.Identity // each user's groups
	guests    []Pattern                       // all that groups and aliases admit, which may reach beyond the domain
}

func newDirectory(c Config) (*directory, error) {
	d := &directory{
		operator: c.Identity, domain: c.Domain, lab: c.Lab,
		passwords: map[sip.Identity]string{}, servers: map[sip.Identity]bool{},
		groups: map[sip.Identity]Group{}, aliases: map[sip.Identity]Alias{}, implicit: map[sip.Identity][]sip.Identity{},
	}
	for _, user := range c.Users {
		password, err := user.secret().Read()
		if err != nil {
			return nil, fmt.Errorf("users: %s: %w", user.Identity, err)
		}
		d.passwords[user.Identity] = password
	}
	for _, server := range c.Servers {
		d.servers[server] = true
	}
	if c.LMS.Identity != "" {
		d.servers[c.LMS.Identity] = true
	}
	for _, group := range c.Groups {
		group.Implicit = sortedSet(group.Implicit)
		d.groups[group.ID], d.guests = group, append(d.guests, group.Members...)
		for _, user := range group.Implicit {
			d.implicit[user] = append(d.implicit[user], group.ID)
		}
	}
	for _, alias := range c.Aliases {
		d.aliases[alias.ID], d.guests = alias, append(d.guests, alias.Users...)
	}
	d.guests = sortedSet(d.guests)
	return d, nil
}

func sortedSet[T ~string](items []T) []T { return slices.Compact(slices.Sorted(slices.Values(items))) }

func (d *directory) password(id sip.Identity) string { return d.passwords[id] }

func (d *directory) isServer(id sip.Identity) bool {
	return d.servers[id] || d.lab && id.User() == "lms"
}

func (d *directory) group(id sip.Identity) (Group, bool) {
	if group, listed := d.groups[id]; listed {
		return group, true
	}
	_, isAlias := d.aliases[id]
	return Group{ID: id}, d.lab && !isAlias && strings.HasPrefix(id.User(), "grp-")
}

func (d *directory) alias(id sip.Identity) (Alias, bool) {
	if alias, listed := d.aliases[id]; listed {
		return alias, true
	}
	_, isGroup := d.groups[id]
	return Alias{ID: id, MaxHolders: 1, TakeOver: true}, d.lab && !isGroup && strings.HasPrefix(id.User(), "fa-")
}

func (d *directory) isGroup(id sip.Identity) bool {
	_, known := d.group(id)
	return known
}

func (d *directory) isAlias(id sip.Identity) bool {
	_, known := d.alias(id)
	return known
}

// isUser reports whether the identity may have affiliations and aliases of its own.
func (d *directory) isUser(id sip.Identity) bool {
	if id == d.operator || d.isGroup(id) || d.isAlias(id) {
		return false
	}
	_, listed := d.passwords[id]
	return listed || d.isLocal(id) || len(d.implicit[id]) > 0 || pattern.MatchAny(d.guests, id)
}

func (d *directory) isLocal(id sip.Identity) bool { return d.lab || id.Domain() == d.domain }

// mayUse reports whether a group or an alias exists, and the user is a member of it or may activate it.
func (d *directory) mayUse(user sip.Identity, what ref) bool {
	if what.kind == ofAliases {
		alias, known := d.alias(what.id)
		return known && d.admits(alias.Users, user)
	}
	group, known := d.group(what.id)
	return known && (d.admits(group.Members, user) || slices.Contains(d.implicit[user], what.id))
}

func (d *directory) admits(patterns []Pattern, user sip.Identity) bool {
	if patterns == nil {
		return d.isLocal(user)
	}
	return pattern.MatchAny(patterns, user)
}
