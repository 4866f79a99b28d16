package sockets

import "time"

const (
	// restTime is how long a reader of a steady stream lets messages gather. With the sync it keeps a NOTIFY within 20 ms.
	restTime   = 13 * time.Millisecond
	paceWindow = 100 * time.Millisecond
	// Messages in a window. Below the least, few would gather; above the most, they gather by themselves.
	leastPaced = 50
	mostPaced  = 400
	// A sender that awaits its answers is only slowed by a rest. It shows by sending next to nothing meanwhile, or by
	// speeding up in one of the windows that are left without.
	vainRests    = 3
	afterVain    = 50
	unpacedOneOf = 50
)

// pace decides when a reader rests. To wake for a message costs more than to serve it, and to wake for several does not.
type pace struct {
	arrived int // messages in all

	began   time.Time // this window
	atBegin int
	windows int
	steady  bool

	atRest int // arrived at the last rest
	vain   int
	held   int // windows for which there is no rest
}

// rest is asked when the socket is found empty.
func (p *pace) rest(now time.Time) time.Duration {
	if p.steady {
		if p.vain++; p.arrived-p.atRest > 2 {
			p.vain = 0
		} else if p.vain == vainRests {
			p.steady, p.vain, p.held = false, 0, afterVain
		}
	}
	if age := now.Sub(p.began); age >= paceWindow {
		perWindow := (p.arrived - p.atBegin) * int(paceWindow/time.Millisecond) / int(age/time.Millisecond)
		p.began, p.atBegin, p.windows, p.held = now, p.arrived, p.windows+1, max(p.held-1, 0)
		p.steady = perWindow >= leastPaced && perWindow <= mostPaced && p.held == 0 && p.windows%unpacedOneOf != 0
	}
	if p.atRest = p.arrived; p.steady {
		return restTime
	}
	return 0
}
