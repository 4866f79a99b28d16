package siptest

import (
	"bufio"
	"crypto/rand"
	"crypto/sha1"
	"crypto/tls"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"time"
)

// upgrade runs the handshakes of a connection that the peer has dialled.
func (p *Peer) upgrade(conn net.Conn, to string) (_ net.Conn, err error) {
	socket := conn
	_ = socket.SetDeadline(time.Now().Add(Patience))
	defer func() {
		if _ = socket.SetDeadline(time.Time{}); err != nil {
			_ = socket.Close()
		}
	}()
	if p.tls != nil {
		config := p.tls.Clone()
		if config.ServerName == "" {
			config.ServerName, _, _ = net.SplitHostPort(to)
		}
		secured := tls.Client(conn, config)
		conn, err = secured, secured.Handshake()
	}
	if err != nil || !strings.HasPrefix(p.transport, "ws") {
		return conn, err
	}
	w := &webSocket{Conn: conn, in: bufio.NewReader(conn), client: true, open: true}
	if _, err := io.WriteString(conn, Handshake(to, "Sec-WebSocket-Protocol: sip")); err != nil {
		return nil, err
	}
	response, err := http.ReadResponse(w.in, nil)
	if err != nil {
		return nil, err
	}
	if response.StatusCode != http.StatusSwitchingProtocols {
		return nil, fmt.Errorf("the WebSocket handshake got %s", response.Status)
	}
	return w, response.Body.Close()
}

// serve wraps an accepted connection. Its handshakes run at the first read.
func (p *Peer) serve(conn net.Conn) net.Conn {
	if p.tls != nil {
		conn = tls.Server(conn, p.tls)
	}
	if strings.HasPrefix(p.transport, "ws") {
		conn = &webSocket{Conn: conn, in: bufio.NewReader(conn)}
	}
	return conn
}

// Handshake is the request that opens a WebSocket, with further header lines.
func Handshake(host string, lines ...string) string {
	return strings.Join(append([]string{
		"GET / HTTP/1.1", "Host: " + host, "Upgrade: websocket", "Connection: Upgrade", "Sec-WebSocket-Version: 13",
		"Sec-WebSocket-Key: " + base64.StdEncoding.EncodeToString([]byte(rand.Text()[:16])),
	}, lines...), "\r\n") + "\r\n\r\n"
}

// Frame is a WebSocket frame whose first byte is given: 0x81 for a whole text message. A client masks its frames.
func Frame(first byte, masked bool, payload string) string {
	out := []byte{first, 0}
	switch n := len(payload); {
	case n < 126:
		out[1] = byte(n)
	case n < 1<<16:
		out = binary.BigEndian.AppendUint16([]byte{first, 126}, uint16(n))
	default:
		out = binary.BigEndian.AppendUint64([]byte{first, 127}, uint64(n))
	}
	var mask [4]byte
	if masked {
		mask, out[1] = [4]byte{3, 5, 7, 11}, out[1]|0x80
		out = append(out, mask[:]...)
	}
	for i := range len(payload) {
		out = append(out, payload[i]^mask[i%4])
	}
	return string(out)
}

// webSocket sends each write as one message, and reads the payloads as a stream.
type webSocket struct {
	net.Conn
	in           *bufio.Reader
	client, open bool
	unread       []byte
}

func (w *webSocket) Write(data []byte) (int, error) {
	_, err := io.WriteString(w.Conn, Frame(0x82, w.client, string(data)))
	return len(data), err
}

func (w *webSocket) Read(into []byte) (n int, err error) {
	if !w.open {
		w.open, err = true, w.grant()
	}
	for err == nil && len(w.unread) == 0 {
		w.unread, err = w.readFrame()
	}
	n = copy(into, w.unread)
	w.unread = w.unread[n:]
	return n, err
}

func (w *webSocket) grant() error {
	request, err := http.ReadRequest(w.in)
	if err != nil {
		return err
	}
	proof := sha1.Sum([]byte(request.Header.Get("Sec-WebSocket-Key") + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11"))
	_, err = fmt.Fprintf(w.Conn, "HTTP/1.1 101 Test\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"+
		"Sec-WebSocket-Protocol: %s\r\nSec-WebSocket-Accept: %s\r\n\r\n",
		request.Header.Get("Sec-WebSocket-Protocol"), base64.StdEncoding.EncodeToString(proof[:]))
	return err
}

func (w *webSocket) readFrame() (payload []byte, err error) {
	take := func(n uint64) []byte {
		data := make([]byte, n)
		if err == nil {
			_, err = io.ReadFull(w.in, data)
		}
		return data
	}
	head := take(2)
	length, masked, mask := uint64(head[1]&0x7F), head[1]&0x80 != 0, make([]byte, 4)
	switch length {
	case 126:
		length = uint64(binary.BigEndian.Uint16(take(2)))
	case 127:
		length = binary.BigEndian.Uint64(take(8))
	}
	if masked {
		mask = take(4)
	}
	payload = take(length)
	for i := range payload {
		payload[i] ^= mask[i%4]
	}
	if err != nil || head[0]&0x0F > 2 || masked == w.client { // a control frame here can only be the close
		return nil, io.EOF
	}
	return payload, nil
}
