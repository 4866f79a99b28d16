//go:build !linux

package sip

import "net"

func busyDatagrams(conn *net.UDPConn, b *backlog) (datagrams, error) {
	return &singleDatagrams{conn: conn, backlog: b}, nil
}
