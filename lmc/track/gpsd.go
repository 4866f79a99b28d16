package track

import (
	"context"
	"fmt"
	"io"
	"net"
	"time"
)

const (
	gpsdWatch = `?WATCH={"enable":true,"json":true};` + "\n"
	// gpsdDialLimit is below silenceLimit, so that a failed first connection shows as an error.
	gpsdDialLimit    = 4 * time.Second
	gpsdFirstBackOff = 250 * time.Millisecond
	gpsdLastBackOff  = 8 * time.Second
)

// GPSD reads the gpsd at address, which is host:port. If the first connection fails, Next returns the cause.
// A connection lost later yields one point with no position and is made again with back-off.
// Five seconds without a new fix also yield one point with no position.
func GPSD(address string) Source {
	return startLive(func(ctx context.Context, emit func(Point)) error {
		conn, err := dialGPSD(ctx, address)
		if err != nil {
			return fmt.Errorf("connect to gpsd at %s: %w", address, err)
		}
		watchGPSD(ctx, conn, emit)
		emit(Point{})
		reconnectGPSD(ctx, address, emit)
		return io.EOF
	}, func() error { return nil })
}

func reconnectGPSD(ctx context.Context, address string, emit func(Point)) {
	for backOff := gpsdFirstBackOff; ; {
		select {
		case <-time.After(backOff):
		case <-ctx.Done():
			return
		}
		backOff = min(2*backOff, gpsdLastBackOff)
		if conn, err := dialGPSD(ctx, address); err == nil && watchGPSD(ctx, conn, emit) {
			emit(Point{})
			backOff = gpsdFirstBackOff
		}
	}
}

func dialGPSD(ctx context.Context, address string) (net.Conn, error) {
	dialer := net.Dialer{Timeout: gpsdDialLimit}
	return dialer.DialContext(ctx, "tcp", address)
}

// watchGPSD emits points until the connection ends, and reports whether there were any.
func watchGPSD(ctx context.Context, conn net.Conn, emit func(Point)) (emitted bool) {
	hangUp := func() { _ = conn.Close() }
	defer hangUp()
	defer context.AfterFunc(ctx, hangUp)()
	if _, err := io.WriteString(conn, gpsdWatch); err != nil {
		return false
	}
	var reports gpsdReports
	for lines := scanLines(conn); lines.Scan(); {
		if point, ok := reports.read(lines.Text(), time.Now()); ok {
			emit(point)
			emitted = true
		}
	}
	return emitted
}
