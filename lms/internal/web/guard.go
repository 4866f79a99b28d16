package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// guard keeps other web pages from reading positions through the operator's browser: directly, by checking Origin, and
// by way of a name of theirs that points here, by checking Host.
func (s *Server) guard(next http.Handler) http.Handler {
	return handler(func(w http.ResponseWriter, r *http.Request) error {
		settings, header := s.source.Settings(), w.Header()
		header.Set("Content-Security-Policy", "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "+
			"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; img-src 'self' data: "+settings.tileOrigin())
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "strict-origin")
		header.Set("Cache-Control", "no-store")
		if health := r.URL.Path == "/healthz" || r.URL.Path == "/readyz"; !health && !settings.serves(r.Host) {
			return sip.Refuse(sip.StatusForbidden, fmt.Sprintf("the host %.100q is not in web.hosts", r.Host))
		}
		origin, err := url.Parse(r.Header.Get("Origin"))
		foreign := r.Header.Get("Origin") != "" && (err != nil || !strings.EqualFold(origin.Host, r.Host))
		if site := r.Header.Get("Sec-Fetch-Site"); foreign || (site == "cross-site" || site == "same-site") && r.URL.Path != "/" {
			return sip.Refuse(sip.StatusForbidden, "a page of another origin may not use this server")
		}
		next.ServeHTTP(w, r)
		return nil
	})
}

func (s Settings) serves(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	_, err := netip.ParseAddr(name)
	return err == nil || slices.ContainsFunc(append([]string{"localhost"}, s.Hosts...), func(h string) bool { return strings.EqualFold(h, name) })
}

var errNoToken = sip.Refuse(sip.StatusUnauthorized, "send the server's token as \"Authorization: Bearer TOKEN\"")

func (s *Server) holdsToken(r *http.Request) bool {
	token := s.source.Settings().Token
	scheme, given, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	a, b := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(token))
	return token == "" || strings.EqualFold(scheme, "Bearer") && subtle.ConstantTimeCompare(a[:], b[:]) == 1
}

func (s *Server) withToken(next handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if s.holdsToken(r) {
			return next(w, r)
		}
		if r.Header.Get("Authorization") != "" {
			s.Log.Warn().Str("client", clientOf(r)).Msg("a wrong token came over HTTP")
		}
		w.Header().Set("WWW-Authenticate", `Bearer realm="mcxloc"`)
		return errNoToken
	}
}

func clientOf(r *http.Request) string {
	address, _ := netip.ParseAddrPort(r.RemoteAddr) // the server has written it
	return address.Addr().Unmap().String()
}

// record puts a read in the audit record.
func (s *Server) record(r *http.Request, action journal.Action, targets ...sip.Identity) error {
	return s.source.Record(Read{clientOf(r), action, targets})
}

// glances are the reads of the last minute that showed no position. The console repeats them every few seconds, and
// an entry for each would bury the rest.
type glances struct {
	mu    sync.Mutex
	since time.Time
	seen  map[[2]string]bool
}

func (s *Server) recordOnce(r *http.Request, action journal.Action) error {
	g, key := &s.glances, [2]string{clientOf(r), string(action)}
	g.mu.Lock()
	defer g.mu.Unlock()
	if time.Since(g.since) > time.Minute {
		g.since, g.seen = time.Now(), map[[2]string]bool{}
	}
	if g.seen[key] {
		return nil
	}
	err := s.record(r, action)
	g.seen[key] = err == nil
	return err
}
