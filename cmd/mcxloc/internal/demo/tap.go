package demo

import (
	"sync"

	"github.com/mcxloc/mcxloc/sip"
)

// onceEach makes a tap that all roles can share: a message between two of them is passed on only as it is sent.
func onceEach(tap func(sip.Packet)) func(sip.Packet) {
	if tap == nil {
		return nil
	}
	var own sync.Map // the addresses that roles have sent from
	return func(packet sip.Packet) {
		if packet.Sent {
			own.Store(packet.Local, true)
		} else if _, passedOn := own.Load(packet.Remote); passedOn {
			return
		}
		tap(packet)
	}
}
