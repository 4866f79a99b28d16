package siptest

import (
	"bufio"
	"io"
	"net"
	"strconv"
	"strings"
)

func (p *Peer) listen(address string) (err error) {
	if p.transport != "udp" {
		if p.listener, err = net.Listen("tcp", address); err == nil {
			p.local = p.listener.Addr().String()
			p.workers.Go(p.accept)
		}
		return err
	}
	// A large request tries TCP on the same port first, where no other test may be listening.
	for range 20 {
		probe, err := net.Listen("tcp", address)
		if err != nil {
			return err
		}
		p.local = probe.Addr().String()
		p.socket, err = net.ListenPacket("udp", p.local)
		_ = probe.Close()
		if err == nil {
			p.workers.Go(p.readDatagrams)
			return nil
		}
	}
	return &net.AddrError{Err: "no free port", Addr: address}
}

// Disconnect closes the peer's connections. It goes on listening.
func (p *Peer) Disconnect() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, conn := range p.open {
		_ = conn.Close()
	}
	p.open, p.dialled = nil, map[string]net.Conn{}
}

// Close stops the peer, as if its process had died.
func (p *Peer) Close() {
	p.mu.Lock()
	if !p.closed {
		close(p.done)
	}
	p.closed = true
	p.mu.Unlock()
	if p.socket != nil {
		_ = p.socket.Close()
	} else {
		_ = p.listener.Close()
	}
	p.Disconnect()
	p.workers.Wait()
}

func (p *Peer) write(to string, data []byte) error {
	if p.socket != nil {
		remote, err := net.ResolveUDPAddr("udp", to)
		if err == nil {
			_, err = p.socket.WriteTo(data, remote)
		}
		return err
	}
	p.mu.Lock()
	conn := p.dialled[to]
	p.mu.Unlock()
	if conn == nil {
		dialer := net.Dialer{LocalAddr: &net.TCPAddr{IP: p.listener.Addr().(*net.TCPAddr).IP}}
		var err error
		if conn, err = dialer.Dial("tcp", to); err != nil {
			return err
		}
		if conn, err = p.upgrade(conn, to); err != nil {
			return err
		}
		p.adopt(conn, to)
	}
	_, err := conn.Write(data)
	return err
}

func (p *Peer) accept() {
	for {
		conn, err := p.listener.Accept()
		if err != nil {
			return
		}
		p.adopt(p.serve(conn), "")
	}
}

func (p *Peer) adopt(conn net.Conn, dialled string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		_ = conn.Close()
		return
	}
	p.open, p.dialled[dialled] = append(p.open, conn), conn
	p.workers.Go(func() {
		p.readStream(conn)
		p.mu.Lock()
		defer p.mu.Unlock()
		if p.dialled[dialled] == conn {
			delete(p.dialled, dialled)
		}
	})
}

func (p *Peer) readStream(conn net.Conn) {
	in := bufio.NewReader(conn)
	for head, empty := "", 0; ; {
		line, err := in.ReadString('\n')
		if err != nil {
			return
		}
		if line != "\r\n" {
			head += line
			continue
		}
		if head == "" {
			if empty++; empty%2 == 0 {
				p.countPing()
			}
			continue
		}
		m := parse(head, "")
		length, _ := strconv.Atoi(m.Header("Content-Length"))
		body := make([]byte, length)
		if _, err := io.ReadFull(in, body); err != nil {
			return
		}
		m.Body, head = string(body), ""
		p.take(m, func(data []byte) error {
			_, err := conn.Write(data)
			return err
		})
	}
}

func (p *Peer) readDatagrams() {
	buffer := make([]byte, 1<<16)
	for {
		n, from, err := p.socket.ReadFrom(buffer)
		if err != nil {
			return
		}
		head, body, _ := strings.Cut(string(buffer[:n]), "\r\n\r\n")
		if head == "" {
			p.countPing()
			continue
		}
		p.take(parse(head, body), func(data []byte) error {
			_, err := p.socket.WriteTo(data, from)
			return err
		})
	}
}

func (p *Peer) take(m *Message, reply func([]byte) error) {
	m.peer, m.reply, m.Transport = p, reply, p.transport
	queue := p.responses
	switch status := m.Status(); {
	case status == 0:
		p.mu.Lock()
		repeated := p.seen[m.Header("Via")] && !p.repeats
		p.seen[m.Header("Via")] = true
		p.mu.Unlock()
		if queue = p.requests; repeated {
			return
		}
	case status < 200:
		return
	}
	select {
	case queue <- m:
	case <-p.done:
	}
}
