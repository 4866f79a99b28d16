package directory

import (
	"slices"
	"sync/atomic"

	"github.com/mcxloc/mcxloc/internal/authn"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/token"
	"github.com/mcxloc/mcxloc/sip"
)

// Rules is all that a reload replaces. A request is admitted by the rules of its arrival, without the lock.
type Rules struct {
	*Directory
	Self   sip.Identity // the server's own
	Policy policy.Policy

	Gate          *authn.Gate
	Certified     map[sip.Identity]string // the name that each one's certificate must hold
	Tokens        *token.Verifier         // nil if none can be judged
	TokenRequired bool
	Functions     [3]sip.Identity // by service, the identity under which clients know the server, if it is not Self
	Strict        bool
	Limits        Limits
}

// Authenticate returns the sender's proven SIP identities. One that is bound to a certificate is proven by that alone.
func (r *Rules) Authenticate(in *sip.Incoming) ([]sip.Identity, error) {
	if len(r.Certified) == 0 {
		return r.Gate.Identities(in)
	}
	claimed := in.Asserted()
	if from, err := in.From(); err == nil && len(claimed) == 0 {
		claimed = []sip.Identity{from}
	}
	for _, id := range claimed {
		switch name := r.Certified[id]; {
		case name == "":
		case in.Certifies(name):
			return []sip.Identity{id}, nil
		default:
			return nil, sip.Refuse(sip.StatusForbidden, "not authenticated: "+string(id)+" must show its certificate over TLS")
		}
	}
	return r.Gate.Identities(in)
}

// IsThirdParty reports whether a trusted hop speaks of a user's registration in its own name. A REGISTER that it has
// merely passed on does not count, or its sender could log on at another's SIP identity.
func (r *Rules) IsThirdParty(in *sip.Incoming) bool {
	if in.Method != sip.Register {
		return false
	}
	from, fromErr := in.From()
	to, toErr := in.To()
	if fromErr != nil || toErr != nil || from == to || !r.Gate.Lab && !r.Gate.Trusts(in) {
		return false
	}
	asserted, own := in.Asserted(), r.Gate.TrustsEarlierHops(in)
	if len(asserted) == 0 {
		return own && r.Gate.Password(from) == ""
	}
	parts, err := in.Body.Parts()
	encloses := err != nil || slices.ContainsFunc(parts, func(b sip.Body) bool { return b.MediaType() == "message/sip" })
	return asserted[0].User() == "" || own && encloses
}

// InForce holds the current rules. They are replaced under the lock, and can be read without it.
type InForce = atomic.Pointer[Rules]

// Limits bound what one sender can take.
type Limits struct{ Rate, ServerRate, Subscriptions, Logons int }

// IsSelf reports whether an identity names this server.
func (r *Rules) IsSelf(id sip.Identity) bool {
	return id == r.Self || id != "" && slices.Contains(r.Functions[:], id)
}
