package explain

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"os"
	"strings"
	"testing"
)

const secret = "S3CR3T"

func infoWith(token string) string {
	return `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params><mcptt-access-token type="Normal"><mcpttString>` + token +
		`</mcpttString></mcptt-access-token></mcptt-Params></mcpttinfo>`
}

func thirdPartyRegister() string {
	encode := base64.RawURLEncoding.EncodeToString
	token := encode([]byte(`{"alg":"ES256"}`)) + "." + encode([]byte(`{"mcptt_id":"sip:driver@mc.example.org","exp":1772357400}`)) + "." + secret
	inner := request("REGISTER", `Authorization: Digest username="ana", response="`+secret+"\"\r\n", "application/vnd.3gpp.mcptt-info+xml", infoWith(token))
	return request("REGISTER", "", "message/sip", inner)
}

func TestThirdPartyRegisterShowsTheClaims(t *testing.T) {
	r := Read([]byte(thirdPartyRegister()))
	expect(t, r, "title: REGISTER third-party\n", "mcptt_id: sip:driver@mc.example.org", "exp: 2026-03-01T09:30:00Z", "not verified", `username="ana"`)
	if !r.Involves("driver") || len(r.Deviations) > 0 {
		t.Error(flatten(r))
	}
}

func TestSecretsAreBlanked(t *testing.T) {
	withHeader := func(line string) string { return request("MESSAGE", line+"\r\n", locationType, report) }
	for name, message := range map[string]string{
		"third party":   thirdPartyRegister(),
		"opaque token":  infoWith(secret),
		"CDATA":         infoWith("<![CDATA[" + secret + "]]>"),
		"prefix":        `<m:mcdatainfo xmlns:m="x"><m:mcdata-access-token>` + secret + `</m:mcdata-access-token></m:mcdatainfo>`,
		"cut short":     strings.SplitAfter(infoWith(secret), secret)[0],
		"ill-formed":    infoWith("&" + secret + ";"),
		"UTF-16":        "\xff\xfe" + strings.Join(strings.Split(infoWith(secret), ""), "\x00") + "\x00",
		"folded digest": withHeader("proxy-authorization : Digest a=b,\r\n RESPONSE = " + secret),
		"bearer":        withHeader("Authorization: Bearer " + secret),
		"AKA keys":      withHeader(`WWW-Authenticate: Digest nonce="n", ik="` + secret + `", ck="` + secret + `"`),
		"no start line": `Authorization: Digest response="` + secret + `"`,
	} {
		data := []byte(message)
		redacted := Redact(data)
		if bytes.Contains(bytes.ReplaceAll(redacted, []byte{0}, nil), []byte(secret)) || len(redacted) != len(data) || string(data) != message {
			t.Errorf("%s: redacted to %q", name, redacted)
		}
		if text, _ := json.Marshal(Read(data)); bytes.Contains(text, []byte(secret)) {
			t.Errorf("%s: the reading holds it: %s", name, text)
		}
	}
	if redacted := string(Redact([]byte(goodReport))); redacted != goodReport {
		t.Errorf("a message with no secret became %q", redacted)
	}
	expect(t, Read(Redact([]byte(thirdPartyRegister()))), "access token: redacted\n", "error: \n")
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{goodReport, goodRequest, thirdPartyRegister(), response("403 No", "MESSAGE", "Warning: 399 h \"141 x\"\r\n")} {
		f.Add([]byte(seed), false)
	}
	for _, path := range samplePaths(f) {
		data, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data, true)
	}
	f.Fuzz(func(t *testing.T, data []byte, pasted bool) {
		r := read(data, pasted) // without the guard, so that a panic shows
		if _, err := json.Marshal(r); err != nil || r.Title == "" {
			t.Errorf("title %q, %v", r.Title, err)
		}
		if len(Redact(data)) != len(data) {
			t.Error("redacting changed the length")
		}
	})
}
