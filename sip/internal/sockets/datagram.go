package sockets

import (
	"net"
	"net/netip"
)

// DatagramBuffer holds any datagram.
const DatagramBuffer = 64 << 10

// Path is the two ends of a datagram.
type Path struct {
	Remote netip.AddrPort
	Local  netip.Addr // zero unless the socket is bound to all addresses, and knows which one the peer uses
}

// Datagrams is a UDP socket as the system has it. One goroutine reads, and any may write.
type Datagrams interface {
	// Read returns data that is valid until the next call.
	Read() (data []byte, from Path, err error)
	// Write sends at once, but after all that has been posted.
	Write(data []byte, to Path) error
	// Post may send a moment later, together with others. It does not keep the data.
	Post(data []byte, to Path)
	// Close sends what has been posted.
	Close()
}

// Take takes a UDP socket over. If its backlog is measured, it is a server's, and is read and written in batches.
func Take(conn *net.UDPConn, b *Backlog) (Datagrams, error) {
	if b.Measured() {
		return busyDatagrams(conn, b)
	}
	return &singleDatagrams{conn: conn, backlog: b}, nil
}

// singleDatagrams makes a system call for each.
type singleDatagrams struct {
	conn    *net.UDPConn
	backlog *Backlog
	buffer  []byte
	control [controlSize]byte
}

func (d *singleDatagrams) Read() (data []byte, from Path, err error) {
	if d.buffer == nil {
		d.buffer = make([]byte, DatagramBuffer)
	}
	var n, controlLength int
	if d.backlog.socket != nil {
		n, controlLength, from.Remote, err = d.backlog.readDatagram(d.buffer, d.control[:])
	} else {
		n, controlLength, _, from.Remote, err = d.conn.ReadMsgUDPAddrPort(d.buffer, d.control[:])
	}
	if err != nil {
		return nil, Path{}, err
	}
	from.Local = destinationIn(d.control[:controlLength], from.Remote.Addr())
	return d.buffer[:n], from, nil
}

func (d *singleDatagrams) Write(data []byte, to Path) error {
	_, _, err := d.conn.WriteMsgUDPAddrPort(data, sourceControl(to.Local), to.Remote)
	return err
}

func (d *singleDatagrams) Post(data []byte, to Path) { _ = d.Write(data, to) }

func (d *singleDatagrams) Close() { _ = d.conn.Close() }
