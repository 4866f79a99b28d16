package sockets

import (
	"errors"
	"net"
	"os"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"
)

// sendPatience is how long a datagram waits for room in the system. It is then lost, and SIP sends it again.
const sendPatience = 100 * time.Millisecond

// batchedDatagrams reads and sends many with one system call. Go's poller would wake for each datagram even while the
// reader rests, so it is not given the socket, but an epoll of ours that can be silenced.
type batchedDatagrams struct {
	file, bell *os.File
	closed     atomic.Bool
	backlog    *Backlog

	in          datagramBatch
	next, count int // of those in it
	attempt     func(uintptr) (empty bool)
	failure     error // of the last attempt

	datagramOutbox
}

// busyDatagrams takes over a server's socket, and closes the conn.
func busyDatagrams(conn *net.UDPConn, b *Backlog) (_ Datagrams, err error) {
	defer func() { _ = conn.Close() }()
	var fd int
	if failure := b.socket.Control(func(own uintptr) { fd, err = unix.FcntlInt(own, unix.F_DUPFD_CLOEXEC, 0) }); failure != nil || err != nil {
		return nil, errors.Join(failure, os.NewSyscallError("dup", err))
	}
	epoll, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return nil, errors.Join(os.NewSyscallError("epoll_create1", err), unix.Close(fd))
	}
	// Go polls a file only if it does not block.
	err = errors.Join(unix.SetNonblock(fd, false), unix.SetNonblock(epoll, true),
		unix.SetsockoptTimeval(fd, unix.SOL_SOCKET, unix.SO_SNDTIMEO, new(unix.NsecToTimeval(sendPatience.Nanoseconds()))),
		unix.EpollCtl(epoll, unix.EPOLL_CTL_ADD, fd, &unix.EpollEvent{Events: unix.EPOLLIN}))
	d := &batchedDatagrams{file: os.NewFile(uintptr(fd), "udp"), bell: os.NewFile(uintptr(epoll), "epoll"), backlog: b}
	if err = errors.Join(err, d.bell.SetDeadline(time.Time{})); err != nil { // which only a polled file has
		return nil, errors.Join(err, d.bell.Close(), d.file.Close())
	}
	socket, _ := d.file.SyscallConn() // it fails only for a nil file
	b.socket, _ = d.bell.SyscallConn()
	// The bell is closed first, and that waits for its user. So the socket is open during these two.
	b.silence = func(bell uintptr, silent bool) {
		event := unix.EpollEvent{Events: unix.EPOLLIN}
		if silent {
			event.Events = 0
		}
		_ = unix.EpollCtl(int(bell), unix.EPOLL_CTL_MOD, fd, &event) // it allocates nothing, and so cannot fail
	}
	d.attempt = func(uintptr) bool {
		d.count, d.failure = d.in.receive(uintptr(fd))
		return errors.Is(d.failure, unix.EAGAIN)
	}
	d.in.makeRoom()
	d.start(socket)
	return d, nil
}

func (d *batchedDatagrams) Read() ([]byte, Path, error) {
	if d.next == d.count {
		d.next, d.count = 0, 0
		err := d.backlog.read(d.attempt)
		if d.closed.Load() {
			return nil, Path{}, net.ErrClosed
		}
		if err = errors.Join(err, d.failure); err != nil {
			return nil, Path{}, err
		}
	}
	d.next++
	data, from := d.in.take(d.next - 1)
	return data, from, nil
}

func (d *batchedDatagrams) Close() {
	if !d.closed.Swap(true) {
		d.stop()
		_, _ = d.bell.Close(), d.file.Close()
	}
}
