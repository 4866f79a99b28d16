package demo

import (
	"testing"

	"github.com/mcxloc/mcxloc/sip"
)

func TestMessageBetweenRolesIsTappedOnce(t *testing.T) {
	radio, server, outsider := sip.Address{Port: 1}, sip.Address{Port: 2}, sip.Address{Port: 3}
	var seen string
	tap := onceEach(func(packet sip.Packet) { seen += string(packet.Data) })
	tap(sip.Packet{Sent: true, Local: radio, Remote: server, Data: []byte("a")})
	tap(sip.Packet{Local: server, Remote: radio, Data: []byte("a")})
	tap(sip.Packet{Local: server, Remote: outsider, Data: []byte("b")})
	if seen != "ab" {
		t.Errorf("tapped %q", seen)
	}
}
