package directory

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Party is a user, an MC service server, or a partner system or one of its users. Its IDs are its MC service IDs, and
// then its SIP identity.
type Party struct {
	policy.Party
	Identity sip.Identity // in SIP
	Password string
	release  xmlschema.Release // of a user's clients, if the user's entry gives one
	Address  sip.Address       // a user's fixed contact, or a server's address
	Partner  *Partner          // the system that the party belongs to, or is; all messages then go to its identity

	Certificate string         // a name that a server's or partner's certificate must hold
	edition     *Directory     // that listed it; nil for a partner's party, whose rights a reload changes in place
	Associated  []sip.Identity // of a sender: the further identities that a core has registered for it
	Logons      Logons         // of a sender who is known by a token: all at the SIP identity that it speaks from
}

// ID is the party's name in the store and in the audit record.
func (p *Party) ID() sip.Identity { return p.IDs[0] }

// Owns reports whether a document's URI names this party.
func (p *Party) Owns(uri xmlschema.URI) bool {
	id, err := sip.ParseIdentity(string(uri))
	return err == nil && (slices.Contains(p.IDs, id) || slices.Contains(p.Associated, id) ||
		len(p.Logons) > 0 && (id == p.Identity || p.Logons.Latest(func(l journal.Logon) bool { return l.User == id }) != nil))
}

// IsUser reports whether flows name the party as their requester.
func (p *Party) IsUser() bool { return !p.Server && (p.Partner == nil || p.ID() != p.Partner.Identity) }

// Hop is the direction of what the server sends to the party.
func (p *Party) Hop() xmlschema.Hop {
	switch {
	case p.Server:
		return xmlschema.LMSToMCS
	case p.Partner != nil:
		return xmlschema.LMSToLMS
	}
	return xmlschema.LMSToLMC
}

// RequesterOf returns the requester as flows name it: nobody for a server (10.9.2.2 NOTE 4), and for a client the
// sender, who may not name anyone else.
func RequesterOf(sender *Party, named xmlschema.User) (xmlschema.User, error) {
	switch {
	case !sender.IsUser():
		return xmlschema.User{}, nil
	case named.ID == "":
		return xmlschema.User{ID: xmlschema.URI(sender.ID()), Alias: named.Alias}, nil
	case !sender.Owns(named.ID):
		return xmlschema.User{}, sip.Refuse(sip.StatusForbidden, "the requester is not the sender")
	}
	return named, nil
}
