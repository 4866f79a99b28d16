package sip

import (
	"net"
	"net/netip"
)

// datagrams is a UDP socket as the system has it. One goroutine reads, and any may write.
type datagrams interface {
	// read returns data that is valid until the next call.
	read() (data []byte, from netip.AddrPort, err error)
	// write sends at once, but after all that has been posted.
	write(data []byte, to netip.AddrPort) error
	// post may send a moment later, together with others. It does not keep the data.
	post(data []byte, to netip.AddrPort)
	// close sends what has been posted.
	close()
}

// singleDatagrams makes a system call for each.
type singleDatagrams struct {
	conn    *net.UDPConn
	backlog *backlog
	buffer  []byte
}

func (d *singleDatagrams) read() (data []byte, from netip.AddrPort, err error) {
	if d.buffer == nil {
		d.buffer = make([]byte, datagramBuffer)
	}
	var n int
	if d.backlog.socket != nil {
		n, from, err = d.backlog.readDatagram(d.buffer)
	} else {
		n, from, err = d.conn.ReadFromUDPAddrPort(d.buffer)
	}
	return d.buffer[:n], from, err
}

func (d *singleDatagrams) write(data []byte, to netip.AddrPort) error {
	_, err := d.conn.WriteToUDPAddrPort(data, to)
	return err
}

func (d *singleDatagrams) post(data []byte, to netip.AddrPort) { _ = d.write(data, to) }

func (d *singleDatagrams) close() { _ = d.conn.Close() }
