package main

import (
	"io"
	"net/netip"
	"time"

	"github.com/alecthomas/kong"

	"github.com/mcxloc/mcxloc/cmd/mcxloc/internal/capture"
	"github.com/mcxloc/mcxloc/internal/explain"
	"github.com/mcxloc/mcxloc/sip"
)

// traceFlags are those of every role.
type traceFlags struct {
	Trace bool   `group:"Tracing" help:"Explain each SIP message on standard error. It shows positions, and no secrets."`
	Pcap  string `group:"Tracing" placeholder:"FILE" help:"Write each SIP message, as it is, to a capture for Wireshark and decode."`
}

func (f *traceFlags) tracing() traceFlags { return *f }

// tracing leaves the capture of a running server alone when its file is only being checked.
func (f *serverFlags) tracing() traceFlags {
	if f.Check {
		return traceFlags{}
	}
	return f.traceFlags
}

// runTraced runs the command, with the tap that its flags ask for.
func runTraced(parsed *kong.Context, in *invocation) error {
	var flags traceFlags
	if command, ok := parsed.Selected().Target.Addr().Interface().(interface{ tracing() traceFlags }); ok {
		flags = command.tracing()
	}
	// Each has its own queue, so that a slow terminal costs the capture nothing.
	var queues []*traceQueue
	if flags.Pcap != "" {
		file, err := createPcap(flags.Pcap, in.log)
		if err != nil {
			return err
		}
		defer file.close()
		queues = append(queues, newTraceQueue("--pcap", in.log, file.write))
	}
	if flags.Trace {
		queues = append(queues, newTraceQueue("--trace", in.log, traceTo(in.stderr)))
	}
	for _, queue := range queues {
		defer queue.close()
	}
	if len(queues) > 0 {
		in.tap = func(packet sip.Packet) {
			for _, queue := range queues {
				queue.add(packet)
			}
		}
	}
	return parsed.Run(in)
}

func traceTo(out io.Writer) func(capture.Message) {
	var all transcript
	return func(m capture.Message) {
		e, _ := all.add(m, func(*explain.Reading) bool { return true })
		_, _ = io.WriteString(out, e.text(false)) // there is nowhere else to tell of a failure
	}
}

func messageOf(packet sip.Packet, at time.Time) capture.Message {
	m := capture.Message{
		Data: packet.Data, Time: at, Transport: packet.Local.Transport,
		Source: addrPortOf(packet.Remote), Destination: addrPortOf(packet.Local), Direction: capture.Received,
	}
	if packet.Sent {
		m.Source, m.Destination, m.Direction = m.Destination, m.Source, capture.Sent
	}
	return m
}

func addrPortOf(address sip.Address) netip.AddrPort {
	ip, _ := netip.ParseAddr(address.Host) // a socket's address is never a name
	return netip.AddrPortFrom(ip, address.Port)
}
