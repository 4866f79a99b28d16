//go:build !linux

package sockets

import "net"

func busyDatagrams(conn *net.UDPConn, b *Backlog) (Datagrams, error) {
	return &singleDatagrams{conn: conn, backlog: b}, nil
}
