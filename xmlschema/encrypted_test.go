package xmlschema

import (
	"strings"
	"testing"
)

const (
	cipherXML = `<xenc:EncryptedData xmlns:xenc="http://www.w3.org/2001/04/xmlenc#" Type="http://www.w3.org/2001/04/xmlenc#Content">` +
		`<ds:KeyInfo xmlns:ds="http://www.w3.org/2000/09/xmldsig#"><ds:KeyName>k1</ds:KeyName></ds:KeyInfo>` +
		`<xenc:CipherData><xenc:CipherValue>q83v+/==</xenc:CipherValue></xenc:CipherData></xenc:EncryptedData>`

	// inheritingReportXML binds x, the prefix that we write, to something else.
	inheritingReportXML = `<l:location-info xmlns:l="urn:3gpp:ns:mcpttLocationInfo:1.0" xmlns:x="urn:enc" xmlns:i="urn:i">
		<l:Report ReportType="Emergency"><l:CurrentLocation><l:MbsfnArea i:type="Other" type="Encrypted">
			<x:EncryptedData Id=""><!-- note --><Value>q8&#13;3v</Value></x:EncryptedData>
		</l:MbsfnArea></l:CurrentLocation></l:Report>
	</l:location-info>`
)

func encryptedXML(name, data string) string {
	return `<` + name + ` type="Encrypted">` + data + `</` + name + `>`
}

func TestEncryptedValuesRelayUnchanged(t *testing.T) {
	sealed := func(names ...string) (text string) {
		for _, name := range names {
			text += encryptedXML(name, cipherXML)
		}
		return text
	}
	body := setXML(sealed("CurrentServingEcgi", "NeighbouringEcgi", "NeighbouringEcgi", "MbmsSaId", "MbsfnArea") +
		`<CurrentCoordinate>` + sealed("longitude", "latitude") +
		`<anyExt>` + sealed("altitude", "horizontalaccuracy", "verticalaccuracy") + `</anyExt></CurrentCoordinate>` +
		`<anyExt>` + sealed("CurrentServingNcgi", "CL_NeighbouringNcgi", "CL_5GMbsfsaArea", "CL_BearingAndSpeed") + `</anyExt>`)
	doc, _ := mustParse(t, body)
	assertEqual(t, mustMarshal(t, doc), declaration+body)

	l := doc.(*Report).Location
	assertEqual(t, l.HasPosition(), true)
	assertEqual(t, l, Location{Encrypted: l.Encrypted})
}

func TestEncryptedValueKeepsItsNamespaces(t *testing.T) {
	want := []Encrypted{{"MbsfnArea", `<x:EncryptedData Id="" xmlns:x="urn:enc" xmlns=""><Value>q8&#13;3v</Value></x:EncryptedData>`}}
	doc, _ := mustParse(t, inheritingReportXML)
	report := doc.(*Report)
	assertEqual(t, report.Location.Encrypted, want)

	report.Reporter = byAna
	relayed, _ := mustParse(t, mustMarshal(t, &Notification{Reports: []*Report{report}}))
	assertEqual(t, relayed.(*Notification).Reports[0].Location.Encrypted, want)
}

func TestEncryptedSAILeavesNoRoomForAClearOne(t *testing.T) {
	body := mustMarshal(t, &Report{Location: Location{MBMSSAIs: []SAI{7}, Encrypted: []Encrypted{{"MbmsSaId", cipherXML}}}})
	assertEqual(t, strings.Count(body, "<MbmsSaId"), 1)
	assertEqual(t, strings.Count(body, "<x:mbms-sai>7<"), 1)
}

func TestMalformedEncryptionIsRefused(t *testing.T) {
	assertRefused(t, coordinateXML(longitudeXML+encryptedXML("latitude", cipherXML)), ErrInvalid, halfEncrypted)
	assertRefused(t, coordinateXML(encryptedXML("longitude", "1")+encryptedXML("latitude", "1")), ErrInvalid, "EncryptedData is missing")
	assertRefused(t, setXML(encryptedXML("MbsfnArea", `<x:EncryptedData/>`)), ErrInvalid, "a prefix that is not declared")
}

func TestEncryptedValueCannotInjectMarkup(t *testing.T) {
	for _, text := range []string{
		"", `<Other/>`, `<EncryptedData>`, cipherXML + cipherXML, cipherXML + `</MbsfnArea>`, "1" + cipherXML,
		declaration + cipherXML, "\ufeff" + cipherXML, "<EncryptedData><!-- \xff --></EncryptedData>",
	} {
		_, err := Marshal(&Report{Location: Location{Encrypted: []Encrypted{{"MbsfnArea", text}}}})
		assertFault(t, err, ErrInvalid, "must be one EncryptedData element")
	}
	_, err := Marshal(&Report{Location: Location{Encrypted: []Encrypted{{"a><b", cipherXML}}}})
	assertFault(t, err, ErrInvalid, "the element must be one of")
}

func TestValueIsClearOrEncrypted(t *testing.T) {
	for _, names := range [][]string{
		{"longitude", "latitude"}, {"altitude"}, {"horizontalaccuracy"}, {"verticalaccuracy"}, {"CL_BearingAndSpeed"},
		{"CurrentServingEcgi"}, {"CurrentServingNcgi"}, {"MbsfnArea"}, {"CL_5GMbsfsaArea"},
	} {
		both, twice := fullReport(), &Report{}
		for _, name := range names {
			value := Encrypted{name, cipherXML}
			both.Location.Encrypted = append(both.Location.Encrypted, value)
			twice.Location.Encrypted = append(twice.Location.Encrypted, value, value)
		}
		for _, report := range []*Report{both, twice} {
			_, err := Marshal(report)
			assertFault(t, err, ErrInvalid, "is given twice")
		}
	}
	_, err := Marshal(&Report{Location: Location{Encrypted: []Encrypted{{"latitude", cipherXML}}}})
	assertFault(t, err, ErrInvalid, halfEncrypted)
}
