package sockets

import (
	"net"
	"os"
	"runtime"
	"sync"
	"syscall"
)

// datagramOutbox gathers what is posted at about one time, such as the answers of a commit.
type datagramOutbox struct {
	to      syscall.RawConn
	filled  chan struct{}
	flusher sync.WaitGroup

	mu      sync.Mutex
	out     datagramBatch
	queued  int
	data    []byte // of those
	stopped bool
}

func (o *datagramOutbox) start(socket syscall.RawConn) {
	o.to, o.filled, o.data = socket, make(chan struct{}, 1), make([]byte, 0, DatagramBuffer)
	o.flusher.Go(func() {
		for range o.filled {
			runtime.Gosched() // whoever else is about to post goes first
			o.mu.Lock()
			_ = o.flush()
			o.mu.Unlock()
		}
	})
}

func (o *datagramOutbox) stop() {
	o.mu.Lock()
	_ = o.flush()
	o.stopped = true
	close(o.filled)
	o.mu.Unlock()
	o.flusher.Wait()
}

func (o *datagramOutbox) Write(data []byte, to Path) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.stopped {
		return net.ErrClosed
	}
	o.add(data, to)
	return o.flush()
}

func (o *datagramOutbox) Post(data []byte, to Path) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.stopped {
		return
	}
	if o.add(data, to); o.queued == 1 {
		select {
		case o.filled <- struct{}{}:
		default:
		}
	}
}

func (o *datagramOutbox) add(data []byte, to Path) {
	if o.queued == batchSize || len(o.data)+len(data) > cap(o.data) {
		_ = o.flush()
	}
	o.data = append(o.data, data...)
	o.out.setPath(o.queued, o.data[len(o.data)-len(data):], to)
	o.queued++
}

// flush returns the error of the last datagram.
func (o *datagramOutbox) flush() (err error) {
	if o.queued == 0 {
		return nil
	}
	_ = o.to.Control(func(fd uintptr) { err = o.out.send(fd, o.queued) }) // the socket is open until stop has returned
	o.queued, o.data = 0, o.data[:0]
	return os.NewSyscallError("sendmmsg", err)
}
