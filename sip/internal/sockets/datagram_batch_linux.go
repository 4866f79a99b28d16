package sockets

import (
	"encoding/binary"
	"net"
	"net/netip"
	"strconv"
	"unsafe"

	"golang.org/x/sys/unix"
)

// batchSize is how many datagrams share a system call.
const batchSize = 32

// mmsghdr is that of recvmmsg(2).
type mmsghdr struct {
	unix.Msghdr
	length uint32
}

// datagramBatch is the arguments of recvmmsg or sendmmsg.
type datagramBatch struct {
	headers  [batchSize]mmsghdr
	vectors  [batchSize]unix.Iovec
	peers    [batchSize]socketAddress
	controls [batchSize][controlSize]byte
	room     []byte // for all that is received
}

// set points one of the headers at its data, and at an address of some length.
func (b *datagramBatch) set(i int, data []byte, addressLength uint32) {
	b.vectors[i].Base = unsafe.SliceData(data)
	b.vectors[i].SetLen(len(data))
	b.headers[i].Msghdr = unix.Msghdr{Name: &b.peers[i][0], Namelen: addressLength, Iov: &b.vectors[i], Iovlen: 1}
}

// setControl gives one of the headers a control message of some length, or room for one.
func (b *datagramBatch) setControl(i, length int) {
	b.headers[i].Control = &b.controls[i][0]
	b.headers[i].SetControllen(length)
}

// setPath points one of the headers at its data, its destination and its source.
func (b *datagramBatch) setPath(i int, data []byte, to Path) {
	b.set(i, data, b.peers[i].put(to.Remote))
	if to.Local.IsValid() {
		b.setControl(i, copy(b.controls[i][:], sourceControl(to.Local)))
	}
}

// makeRoom readies the batch for receiving. Only the pages that datagrams fill take memory.
func (b *datagramBatch) makeRoom() {
	b.room = make([]byte, batchSize*roomStride)
	for i := range batchSize {
		b.set(i, b.room[i*roomStride:][:DatagramBuffer], unix.SizeofSockaddrInet6)
		b.setControl(i, controlSize)
	}
}

// roomStride is no power of two, or all datagrams would compete for the same lines of the processor's cache.
const roomStride = DatagramBuffer + 2<<10

// receive never waits.
func (b *datagramBatch) receive(fd uintptr) (int, error) {
	n, _, errno := unix.RawSyscall6(unix.SYS_RECVMMSG, fd, uintptr(unsafe.Pointer(&b.headers)), batchSize, unix.MSG_DONTWAIT, 0, 0)
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}

// take returns a datagram that has been received, and readies its header for the next.
func (b *datagramBatch) take(i int) ([]byte, Path) {
	from := Path{Remote: b.peers[i].get()}
	from.Local = destinationIn(b.controls[i][:b.headers[i].Controllen], from.Remote.Addr())
	b.setControl(i, controlSize)
	return b.room[i*roomStride:][:b.headers[i].length], from
}

// send sends the first so many, and returns the error of the last. One that fails does not hold up the rest.
func (b *datagramBatch) send(fd uintptr, count int) (err error) {
	for sent := 0; sent < count; {
		n, _, errno := unix.Syscall6(unix.SYS_SENDMMSG, fd, uintptr(unsafe.Pointer(&b.headers[sent])), uintptr(count-sent), 0, 0, 0)
		switch errno {
		case 0:
			sent, err = sent+int(n), nil
		case unix.EINTR:
		default:
			sent, err = sent+1, errno
		}
	}
	return err
}

// socketAddress is a sockaddr_in or a sockaddr_in6, as ip(7) and ipv6(7) have them.
type socketAddress [unix.SizeofSockaddrInet6]byte

const (
	portAt = 2
	ipv4At = 4
	ipv6At = 8
	zoneAt = 24
)

func (s *socketAddress) get() netip.AddrPort {
	ip := netip.AddrFrom4([4]byte(s[ipv4At:]))
	if binary.NativeEndian.Uint16(s[:]) == unix.AF_INET6 {
		ip = netip.AddrFrom16([16]byte(s[ipv6At:]))
		if zone := binary.NativeEndian.Uint32(s[zoneAt:]); zone != 0 {
			ip = ip.WithZone(strconv.Itoa(int(zone)))
		}
	}
	return netip.AddrPortFrom(ip, binary.BigEndian.Uint16(s[portAt:]))
}

// put returns the length of what it has written.
func (s *socketAddress) put(to netip.AddrPort) uint32 {
	*s = socketAddress{}
	binary.BigEndian.PutUint16(s[portAt:], to.Port())
	ip := to.Addr().Unmap()
	if ip.Is4() {
		binary.NativeEndian.PutUint16(s[:], unix.AF_INET)
		*(*[4]byte)(s[ipv4At:]) = ip.As4()
		return unix.SizeofSockaddrInet4
	}
	binary.NativeEndian.PutUint16(s[:], unix.AF_INET6)
	*(*[16]byte)(s[ipv6At:]) = ip.As16()
	if ip.Zone() != "" {
		binary.NativeEndian.PutUint32(s[zoneAt:], zoneIndex(ip.Zone()))
	}
	return unix.SizeofSockaddrInet6
}

// zoneIndex returns 0 for an interface that does not exist.
func zoneIndex(zone string) uint32 {
	index, err := strconv.ParseUint(zone, 10, 32)
	if err != nil {
		if named, err := net.InterfaceByName(zone); err == nil {
			return uint32(named.Index)
		}
	}
	return uint32(index)
}
