package xmlschema

import "testing"

func settingsXML(content string) string {
	return `<poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings" xmlns:s="urn:3gpp:mcsSettings:1.0">` +
		`<entity id="` + someClient + `">` + content + `</entity></poc-settings>`
}

func TestSettingsExample(t *testing.T) {
	assertWireForm(t, `<poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings"><entity id="`+someClient+`">
		<am-settings><answer-mode>automatic</answer-mode></am-settings>
		<selected-user-profile-index xmlns="urn:3gpp:mcsSettings:1.0"><user-profile-index>1</user-profile-index></selected-user-profile-index>
	</entity></poc-settings>`, &Settings{Client: someClient, ProfileIndex: new(1)})
}

func TestSettingsAreReadTolerantly(t *testing.T) {
	assertReads(t, settingsXML(`<s:selected-user-profile-index><s:user-profile-index>0</s:user-profile-index></s:selected-user-profile-index>`),
		&Settings{Client: someClient, ProfileIndex: new(0)})
	assertReads(t, settingsXML(`<am-settings><answer-mode>manual</answer-mode></am-settings>`), &Settings{Client: someClient})
	assertReads(t, settingsXML(`<s:selected-user-profile-index> 2 </s:selected-user-profile-index>`),
		&Settings{Client: someClient, ProfileIndex: new(2)}, "selected-user-profile-index: the value has no user-profile-index wrapper")
	assertReads(t, `<poc-settings/>`, &Settings{}, "poc-settings: no namespace", "poc-settings: no entity names the client")
}

func TestBadSettingsAreRefused(t *testing.T) {
	assertRefused(t, settingsXML(`<s:selected-user-profile-index>first</s:selected-user-profile-index>`), ErrInvalid, "whole number")
	_, err := Marshal(&Settings{})
	assertFault(t, err, ErrInvalid, "client ID")
}
