package xmlschema

import "testing"

func TestInfoExamples(t *testing.T) {
	assertWireForm(t, `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
		<mcptt-request-uri type="Normal"><mcpttURI>sip:ana@mc.example.org</mcpttURI></mcptt-request-uri>
	</mcptt-Params></mcpttinfo>`, &Info{RequestURI: ana})

	assertWireForm(t, `<mcvideoinfo xmlns="urn:3gpp:ns:mcvideoInfo:1.0"><mcvideo-Params>
		<mcvideo-request-uri type="Normal"><mcvideoURI>sip:desk@mc.example.org</mcvideoURI></mcvideo-request-uri>
		<anyExt><location-of-functional-alias-URI type="Normal"><mcvideoURI>sip:driver12@mc.example.org</mcvideoURI></location-of-functional-alias-URI></anyExt>
	</mcvideo-Params></mcvideoinfo>`, &Info{Service: MCVideo, RequestURI: desk, LocateAlias: driver})

	assertWireForm(t, `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
		<mcptt-access-token type="Normal"><mcpttString>HEADER.CLAIMS.SIGNATURE</mcpttString></mcptt-access-token>
		<mcptt-client-id type="Normal"><mcpttString>`+someClient+`</mcpttString></mcptt-client-id>
	</mcptt-Params></mcpttinfo>`, &Info{AccessToken: "HEADER.CLAIMS.SIGNATURE", ClientID: someClient})
}

func TestEncryptedIdentityHasItsOwnClass(t *testing.T) {
	encrypted := func(name string) string { return `<` + name + ` type="Encrypted">` + cipherXML + `</` + name + `>` }
	assertRefused(t, reportXML(encrypted("mcptt-reporting-uri")), ErrEncrypted, "mcptt-reporting-uri: is encrypted")
	for _, name := range []string{"mcptt-access-token", "mcptt-request-uri", "mcptt-calling-user-id", "mcptt-client-id", "emergency-ind"} {
		assertRefused(t, `<mcpttinfo><mcptt-Params>`+encrypted(name)+`</mcptt-Params></mcpttinfo>`, ErrEncrypted, name+": is encrypted")
	}
}
