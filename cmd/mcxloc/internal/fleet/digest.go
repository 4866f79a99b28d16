package fleet

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mcxloc/mcxloc/internal/digestauth"
	"github.com/mcxloc/mcxloc/sip"
)

const maxChallenges = 3 // a proxy's, the server's, and a stale nonce

// credentials are kept by each client for itself, as a real one would, so that later requests need no round trip.
type credentials struct {
	account    digestauth.Account
	challenges []challenge
}

type challenge struct {
	*digestauth.Challenge
	from   sip.Destination
	answer string // the name of the header that answers it
}

// credentialsOf needs the client's lock.
func (f *Fleet) credentialsOf(c *client) *credentials {
	if c.credentials != nil {
		return c.credentials
	}
	account := digestauth.Account{Username: c.identity().User(), Password: f.config.SIP.Password}
	if private := f.config.SIP.PrivateIdentity; private != "" {
		account.Username = numbered(private, c.number+1)
	}
	if keys := f.config.SIP.AKA; keys != nil {
		account.AKA = new(digestauth.AKA(*keys))
	}
	c.credentials = &credentials{account: account}
	return c.credentials
}

// numbered puts a number in place of "%d" in a private identity, or else after its user part.
func numbered(private string, number int) string {
	if !strings.Contains(private, "%d") {
		user, _, _ := strings.Cut(private, "@")
		private = user + "-%d" + private[len(user):]
	}
	return strings.ReplaceAll(private, "%d", strconv.Itoa(number))
}

// learn reports whether the refusal is a challenge that the client can answer. If it cannot, the cause says why.
func (f *Fleet) learn(c *client, from sip.Destination, refusal *sip.Refusal) bool {
	name, answer := digestauth.Headers(int(refusal.Status))
	if name == "" {
		return false
	}
	var offers []string
	for _, field := range refusal.Header {
		if strings.EqualFold(field.Name, name) {
			offers = append(offers, field.Value)
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	own := f.credentialsOf(c)
	i := slices.IndexFunc(own.challenges, func(old challenge) bool { return old.from == from && old.answer == answer })
	if i < 0 {
		i, own.challenges = len(own.challenges), append(own.challenges, challenge{from: from, answer: answer})
	}
	taken, err := own.account.Take(offers, own.challenges[i].Challenge)
	if err != nil {
		own.challenges, refusal.Cause = slices.Delete(own.challenges, i, i+1), err.Error()
		return false
	}
	own.challenges[i].Challenge = taken
	return true
}

// authorisation answers what one server has asked of a client.
func (f *Fleet) authorisation(c *client, to sip.Destination, request sip.Request) (header sip.Header) {
	settings := &f.config.SIP
	if settings.Password == "" && settings.PrivateIdentity == "" {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	own := f.credentialsOf(c)
	for _, known := range own.challenges {
		if known.from != to {
			continue
		}
		// Without an answer the server challenges again, and that is counted as its refusal.
		if text, ok := known.Answer(string(request.Method), request.URI, request.Body.Data); ok {
			header = append(header, sip.Field{Name: known.answer, Value: text})
		}
	}
	if settings.PrivateIdentity != "" && request.Method == sip.Register && header.Get("Authorization") == "" {
		header = append(header, sip.Field{Name: "Authorization", Value: own.account.Introduction(request.URI)})
	}
	return header
}
