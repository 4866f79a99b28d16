package lms

import (
	"net/http"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
)

func TestOtherPagesCannotUseTheAPI(t *testing.T) {
	t.Parallel()
	r := serve(t, withHTTP+"web: {hosts: [lms.mc.example.org], tiles: 'https://tiles.example.org/{z}/{x}/{y}.png'}")
	own := strings.TrimSuffix(r.server.Console(), "/")
	for _, lines := range [][]string{
		{"Origin: " + own}, {"Host: localhost:8080"}, {"Host: [::1]:1"}, {"Host: LMS.mc.example.org", "Origin: https://lms.mc.example.org"},
	} {
		r.get(200, "v1/locations", lines...)
	}
	for _, lines := range [][]string{
		{"Host: rebound.example.com"}, {"Host: localhost.example.com"}, {"Origin: http://other.example.com"}, {"Origin: null"},
		{"Origin: http://127.0.0.1:1"}, {"Sec-Fetch-Site: cross-site"},
	} {
		r.get(403, "v1/locations", lines...)
	}
	r.get(200, "", "Sec-Fetch-Site: cross-site") // a link to the console
	r.get(200, "readyz", "Host: balancer.example.org")
	page := r.open("GET", "", "") //nolint:bodyclose // open sees to it
	has(t, page.Header.Get("Content-Security-Policy"), "script-src 'self';", "frame-ancestors 'none'", "data: https://tiles.example.org")
}

func TestTokenGuardsEveryRoute(t *testing.T) {
	t.Parallel()
	const token, bearer = "made-up-token-of-some-length", "Authorization: Bearer "
	r := serve(t, withHTTP+"web: {token-file: "+writeFile(t, token+"\n")+"}")
	doc, err := loadOpenAPI()
	if err != nil {
		t.Fatal(err)
	}
	for path, item := range doc.Paths.Map() {
		for method, operation := range item.Operations() {
			want := http.StatusUnauthorized
			if operation.Security != nil {
				want = http.StatusOK
			}
			for _, lines := range [][]string{nil, {bearer + "wrong-" + token}, {bearer}} {
				if got := r.open(method, path[1:], "", lines...).StatusCode; got != want { //nolint:bodyclose // open sees to it
					t.Errorf("%s %s: got %d, want %d", method, path, got, want)
				}
			}
		}
	}
	has(t, r.get(200, "v1/openapi.yaml"), "openapi: 3.")
	stream := r.events("", bearer+token)
	stream.tell("ready")
	r.reload(withHTTP + "web: {token: another-made-up-token}")
	stream.tell("end")
	r.get(401, "v1/status", bearer+token)
	r.get(200, "v1/status", bearer+"another-made-up-token")
	lacks(t, r.log.String(), "made-up-token")
}

func TestHTTPS(t *testing.T) {
	t.Parallel()
	ca := testcert.New(t)
	r := serveSecurely(t, ca, withHTTP+"web: {tls: true}")
	client := &http.Client{Transport: &http.Transport{TLSClientConfig: ca.Config(), DisableKeepAlives: true}}
	response, err := client.Get(r.server.Console() + "readyz")
	if err != nil {
		t.Fatal(err)
	}
	if _ = response.Body.Close(); response.StatusCode != 200 || response.TLS == nil {
		t.Errorf("got %s", response.Status)
	}
}

func TestFaultsInTheHTTPSettings(t *testing.T) {
	t.Parallel()
	for more, cause := range map[string]string{
		"http: 0.0.0.0:8080":                                    "is not loopback and shows every position",
		"http: 192.0.2.1:8080\nlab: true":                       "this is a lab server",
		"http: 8080":                                            "such as 127.0.0.1:8080",
		withHTTP + "web: {token: short}":                        "16 characters or more",
		withHTTP + "web: {tls: true}":                           "needs tls.certificate",
		withHTTP + "web: {tiles: 'https://t.example.org/{z}'}":  "tiles must be a URL",
		withHTTP + "web: {tiles: 'javascript:{z}/{x}/{y}.png'}": "tiles must be a URL",
	} {
		if _, _, err := LoadConfig(writeFile(t, baseFile+more)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}
