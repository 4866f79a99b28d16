package token

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
)

const (
	// keyLifetime bounds how long a key that the issuer has withdrawn is believed, while the issuer can be reached.
	keyLifetime = 10 * time.Minute
	// fetchPause keeps bad tokens from flooding the issuer.
	fetchPause   = 5 * time.Second
	fetchTimeout = 3 * time.Second
	maxKeySet    = 1 << 20
)

// issuer is the key set of an OpenID Connect provider. The library's own fetches again for every bad token, and
// cannot tell an outage from a forgery.
type issuer struct {
	url    string
	client *http.Client
	now    func() time.Time

	last     atomic.Pointer[fetch]
	fetching sync.Mutex
}

// fetch is the state after an attempt. One that fails keeps the keys of the one before.
type fetch struct {
	keys *oidc.StaticKeySet
	at   time.Time
	err  error
}

func newIssuer(address, ca string) (*issuer, error) {
	if err := checkURL(address); err != nil {
		return nil, fmt.Errorf("issuer: %w", err)
	}
	trust := &tls.Config{}
	if ca != "" {
		data, err := os.ReadFile(ca)
		if err != nil {
			return nil, fmt.Errorf("ca: %w", err)
		}
		trust.RootCAs = x509.NewCertPool()
		if !trust.RootCAs.AppendCertsFromPEM(data) {
			return nil, fmt.Errorf("ca: %s holds no PEM certificate", ca)
		}
	}
	i := &issuer{url: address, now: time.Now, client: &http.Client{
		Transport:     &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: trust, DisableKeepAlives: true},
		CheckRedirect: func(to *http.Request, _ []*http.Request) error { return checkURL(to.URL.String()) },
	}}
	i.last.Store(&fetch{keys: &oidc.StaticKeySet{}})
	return i, nil
}

// checkURL demands TLS, since whoever can change the keys on their way can be any user.
func checkURL(address string) error {
	if u, err := url.Parse(address); err == nil && u.Host != "" {
		ip, _ := netip.ParseAddr(u.Hostname())
		if u.Scheme == "https" || u.Scheme == "http" && (ip.IsLoopback() || u.Hostname() == "localhost") {
			return nil
		}
	}
	return fmt.Errorf("%.200q must be an https URL, or an http one on loopback", address)
}

func (i *issuer) failure() error { return i.last.Load().err }

// VerifySignature fetches the keys again when they are old, and when none fits, since the issuer may have a new one.
func (i *issuer) VerifySignature(ctx context.Context, jwt string) ([]byte, error) {
	last := i.last.Load()
	if payload, err := last.keys.VerifySignature(ctx, jwt); err == nil && i.now().Sub(last.at) < keyLifetime {
		return payload, nil
	}
	return i.refresh(ctx).VerifySignature(ctx, jwt)
}

func (i *issuer) refresh(ctx context.Context) *oidc.StaticKeySet {
	i.fetching.Lock()
	defer i.fetching.Unlock()
	last := i.last.Load()
	if i.now().Sub(last.at) < fetchPause {
		return last.keys
	}
	keys, err := i.download(ctx)
	if err != nil {
		keys = last.keys
	}
	i.last.Store(&fetch{keys, i.now(), err})
	return keys
}

func (i *issuer) download(ctx context.Context) (*oidc.StaticKeySet, error) {
	ctx, cancel := context.WithTimeout(oidc.ClientContext(ctx, i.client), fetchTimeout)
	defer cancel()
	provider, err := oidc.NewProvider(ctx, i.url)
	if err != nil {
		return nil, fmt.Errorf("%.300s", err.Error())
	}
	var metadata struct {
		Keys string `json:"jwks_uri"`
	}
	if err := provider.Claims(&metadata); err != nil {
		return nil, err
	}
	if err := checkURL(metadata.Keys); err != nil {
		return nil, fmt.Errorf("jwks_uri: %w", err)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, metadata.Keys, nil)
	if err != nil {
		return nil, err
	}
	response, err := i.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s answers %d", metadata.Keys, response.StatusCode)
	}
	data, err := io.ReadAll(io.LimitReader(response.Body, maxKeySet))
	if err != nil {
		return nil, err
	}
	return parseKeySet(data)
}
