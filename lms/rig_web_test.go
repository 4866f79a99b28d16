package lms

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

const withHTTP = "http: 127.0.0.1:0\n"

var httpClient = &http.Client{Transport: &http.Transport{DisableKeepAlives: true}}

// open sends an HTTP request with header lines. The response stays open until the test ends.
func (r *rig) open(method, path, body string, lines ...string) *http.Response {
	r.t.Helper()
	request, err := http.NewRequestWithContext(r.t.Context(), method, r.server.Console()+path, strings.NewReader(body))
	if err != nil {
		r.t.Fatal(err)
	}
	for _, line := range lines {
		name, value, _ := strings.Cut(line, ": ")
		if request.Header.Set(name, value); name == "Host" {
			request.Host = value
		}
	}
	response, err := httpClient.Do(request)
	if err != nil {
		r.t.Fatal(err)
	}
	r.t.Cleanup(func() { _ = response.Body.Close() })
	return response
}

// get returns the body of an answer that must have the status, and must be as the OpenAPI file says.
func (r *rig) get(status int, path string, lines ...string) string {
	r.t.Helper()
	response := r.open("GET", path, "", lines...) //nolint:bodyclose // open sees to it
	body, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != status {
		r.t.Fatalf("%s: got %s, %v, want %d:\n%s", path, response.Status, err, status, body)
	}
	checkAgainstOpenAPI(r.t, response, body)
	return string(body)
}

var loadOpenAPI = sync.OnceValues(func() (*openapi3.T, error) {
	doc, err := openapi3.NewLoader().LoadFromFile("internal/web/openapi.yaml")
	if err != nil {
		return nil, err
	}
	return doc, doc.Validate(context.Background())
})

func checkAgainstOpenAPI(t testing.TB, response *http.Response, body []byte) {
	t.Helper()
	doc, err := loadOpenAPI()
	if err != nil {
		t.Fatal(err)
	}
	path, kind := response.Request.URL.Path, response.Header.Get("Content-Type")
	if strings.HasPrefix(path, "/v1/trace/") {
		path = "/v1/trace/{id}"
	}
	if !strings.HasSuffix(kind, "json") || response.StatusCode != 200 {
		return
	}
	var value openapi3.Example
	if err = json.Unmarshal(body, &value.Value); err == nil {
		err = doc.Paths.Find(path).Get.Responses.Status(200).Value.Content[kind].Schema.Value.VisitJSON(value.Value)
	}
	if err != nil {
		t.Errorf("%s departs from the OpenAPI file: %v", path, err)
	}
}

// featuresIn gives a line for each feature, as gist does for a report.
func featuresIn(t testing.TB, text string) (lines []string) {
	t.Helper()
	var collection struct {
		Features []struct {
			Geometry   *struct{ Coordinates []float64 }
			Properties struct {
				User, Label                string
				Emergency, Late, Recovered bool
			}
		}
	}
	if err := json.Unmarshal([]byte(text), &collection); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	for _, f := range collection.Features {
		p, code := f.Properties, "-"
		if f.Geometry != nil {
			code = fmt.Sprint(math.Floor(f.Geometry.Coordinates[1] * (1 << 23) / 90))
		}
		line := strings.TrimSuffix(shortName(p.User)+"/"+p.Label, "/") + " " + code
		for i, flag := range []bool{p.Emergency, p.Late, p.Recovered} {
			if flag {
				line += []string{" emergency", " late", " recovered"}[i]
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// events is an open event stream.
type events struct {
	t  testing.TB
	in *bufio.Reader
}

func (r *rig) events(query string, lines ...string) events {
	return events{r.t, bufio.NewReader(r.open("GET", "v1/events"+query, "", lines...).Body)} //nolint:bodyclose // open sees to it
}

// next returns the gist of the next event. A heartbeat has none, and bounds the wait.
func (e events) next() []string {
	e.t.Helper()
	head, _ := e.in.ReadString('\n')
	data, _ := e.in.ReadString('\n')
	if _, err := e.in.ReadString('\n'); err != nil {
		return []string{"end"}
	}
	name, data := strings.TrimSpace(strings.TrimPrefix(head, "event: ")), strings.TrimPrefix(data, "data: ")
	var said struct{ User, Target, Result string }
	switch _ = json.Unmarshal([]byte(data), &said); name {
	case "locations":
		return featuresIn(e.t, data)
	case "time":
		return nil
	}
	return []string{strings.TrimSpace(name + " " + shortName(said.User+said.Target) + " " + said.Result)}
}

func (e events) tell(want ...string) {
	e.t.Helper()
	var got []string
	for began := time.Now(); len(got) < len(want) && time.Since(began) < siptest.Patience; {
		got = append(got, e.next()...)
	}
	same(e.t, got, want...)
}
