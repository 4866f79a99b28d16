package sip

import (
	"net"
	"net/netip"
)

// path is the two ends of a datagram.
type path struct {
	remote netip.AddrPort
	local  netip.Addr // zero unless the socket is bound to all addresses, and knows which one the peer uses
}

// datagrams is a UDP socket as the system has it. One goroutine reads, and any may write.
type datagrams interface {
	// read returns data that is valid until the next call.
	read() (data []byte, from path, err error)
	// write sends at once, but after all that has been posted.
	write(data []byte, to path) error
	// post may send a moment later, together with others. It does not keep the data.
	post(data []byte, to path)
	// close sends what has been posted.
	close()
}

// singleDatagrams makes a system call for each.
type singleDatagrams struct {
	conn    *net.UDPConn
	backlog *backlog
	buffer  []byte
	control [controlSize]byte
}

func (d *singleDatagrams) read() (data []byte, from path, err error) {
	if d.buffer == nil {
		d.buffer = make([]byte, datagramBuffer)
	}
	var n, controlLength int
	if d.backlog.socket != nil {
		n, controlLength, from.remote, err = d.backlog.readDatagram(d.buffer, d.control[:])
	} else {
		n, controlLength, _, from.remote, err = d.conn.ReadMsgUDPAddrPort(d.buffer, d.control[:])
	}
	if err != nil {
		return nil, path{}, err
	}
	from.local = destinationIn(d.control[:controlLength], from.remote.Addr())
	return d.buffer[:n], from, nil
}

func (d *singleDatagrams) write(data []byte, to path) error {
	_, _, err := d.conn.WriteMsgUDPAddrPort(data, sourceControl(to.local), to.remote)
	return err
}

func (d *singleDatagrams) post(data []byte, to path) { _ = d.write(data, to) }

func (d *singleDatagrams) close() { _ = d.conn.Close() }
