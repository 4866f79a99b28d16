package track

import (
	"bufio"
	"errors"
	"io"
	"net"
	"strings"
	"syscall"
	"testing"
	"time"
)

func listen(t *testing.T) *net.TCPListener {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	return listener
}

// serveGPSD accepts a client, and sends the reports once it asks for them.
func serveGPSD(t *testing.T, listener *net.TCPListener, reports string) net.Conn {
	t.Helper()
	deadline := time.Now().Add(30 * time.Second)
	_ = listener.SetDeadline(deadline)
	conn, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	_ = conn.SetDeadline(deadline)
	if command, err := bufio.NewReader(conn).ReadString('\n'); command != `?WATCH={"enable":true,"json":true};`+"\n" {
		t.Fatalf("got the command %q, %v", command, err)
	}
	if _, err := io.WriteString(conn, `{"class":"VERSION","proto_major":3}`+"\r\n"+reports+"\r\n"); err != nil {
		t.Fatal(err)
	}
	return conn
}

func TestGPSDReconnects(t *testing.T) {
	listener := listen(t)
	source := closeAtEnd(t, GPSD(listener.Addr().String()))
	_ = serveGPSD(t, listener, `{"class":"TPV","mode":2,"time":"2026-03-14T08:30:00.000Z","lat":1,"lon":2}`).Close()
	if got := brief(next(t, source)); got != "2026-03-14T08:30:00 1,2" {
		t.Errorf("got %s", got)
	}
	if p := next(t, source); p.Position != nil || p.Time.IsZero() {
		t.Errorf("got %s for the lost connection", brief(p))
	}
	_ = serveGPSD(t, listener, "").Close() // a fruitless attempt yields no second point
	conn := serveGPSD(t, listener, `{"class":"TPV","mode":2,"time":"2026-03-14T08:30:09.000Z","lat":3,"lon":4}`)
	if got := brief(next(t, source)); got != "2026-03-14T08:30:09 3,4" {
		t.Errorf("got %s after reconnecting", got)
	}
	_ = source.Close()
	if _, err := conn.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
		t.Errorf("gpsd read %v after Close", err)
	}
}

func TestGPSDNamesWhyItCannotConnect(t *testing.T) {
	listener := listen(t)
	address := listener.Addr().String()
	_ = listener.Close()
	_, err := closeAtEnd(t, GPSD(address)).Next(t.Context())
	if !errors.Is(err, syscall.ECONNREFUSED) || !strings.Contains(err.Error(), "gpsd at "+address) {
		t.Errorf("got %v", err)
	}
}
