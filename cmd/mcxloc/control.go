package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"syscall"
	"time"

	"github.com/mcxloc/mcxloc/lms"
	"github.com/mcxloc/mcxloc/sip"
)

// The control socket lets the operator's commands reach a running LMS. It lies in the data folder, so it is open to
// just those who could change the store anyway. Each connection carries one order and its result, as JSON.
const controlSocket = "control.sock"

type controlOrder struct {
	Erase  sip.Identity `json:"erase,omitempty"`
	Backup string       `json:"backup,omitempty"`
}

type controlResult struct {
	Fixes int    `json:"fixes"`
	Error string `json:"error,omitempty"`
}

// withControlPath gives the socket a name that fits the 108 bytes of an address, by way of an open folder if need be.
func withControlPath(data string, use func(path string) error) error {
	path := filepath.Join(data, controlSocket)
	if len(path) < 100 {
		return use(path)
	}
	folder, err := os.Open(data)
	if err != nil {
		return err
	}
	defer func() { _ = folder.Close() }()
	return use(filepath.Join("/proc/self/fd", strconv.Itoa(int(folder.Fd())), controlSocket))
}

// serveControl takes orders until stop is called. The server holds the folder's lock, so an old socket is a dead one.
func serveControl(data string, server *lms.Server) (stop func(), err error) {
	var listener *net.UnixListener
	remove := func() { _ = os.Remove(filepath.Join(data, controlSocket)) }
	remove()
	err = withControlPath(data, func(path string) (err error) {
		if listener, err = net.ListenUnix("unix", &net.UnixAddr{Name: path, Net: "unix"}); err != nil {
			return err
		}
		listener.SetUnlinkOnClose(false)
		if err = os.Chmod(path, 0o600); err != nil {
			return errors.Join(err, listener.Close())
		}
		return nil
	})
	if err != nil {
		return func() {}, err
	}
	var serving sync.WaitGroup
	serving.Go(func() {
		for backoff := (sip.Backoff{}); ; {
			conn, err := listener.Accept()
			switch {
			case errors.Is(err, net.ErrClosed):
				return
			case err != nil: // most likely out of file descriptors
				backoff.Wait(context.Background(), err)
			default:
				obey(conn, server)
			}
		}
	})
	return func() {
		_ = listener.Close()
		serving.Wait()
		remove()
	}, nil
}

func obey(conn net.Conn, server *lms.Server) {
	defer func() { _ = conn.Close() }()
	var order controlOrder
	var result controlResult
	_ = conn.SetReadDeadline(time.Now().Add(5 * time.Second))
	err := json.NewDecoder(io.LimitReader(conn, 64<<10)).Decode(&order)
	switch {
	case err != nil:
	case order.Erase != "":
		result.Fixes, err = server.Erase(order.Erase)
	case order.Backup != "":
		err = server.Backup(order.Backup)
	default:
		err = errors.New("the running server does not know that order")
	}
	if err != nil {
		result.Error = err.Error()
	}
	_ = json.NewEncoder(conn).Encode(result) // the operator may have left
}

var errNotRunning = errors.New("no server is running on it")

// control gives a running server an order, and waits for the result.
func control(ctx context.Context, data string, order controlOrder) (result controlResult, err error) {
	var conn net.Conn
	err = withControlPath(data, func(path string) (err error) {
		conn, err = new(net.Dialer).DialContext(ctx, "unix", path)
		return err
	})
	if errors.Is(err, os.ErrNotExist) || errors.Is(err, syscall.ECONNREFUSED) {
		err = errNotRunning
	}
	if err != nil {
		return result, fmt.Errorf("data folder %s: %w", data, err)
	}
	defer func() { _ = conn.Close() }()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	if err := cmp.Or(json.NewEncoder(conn).Encode(order), json.NewDecoder(conn).Decode(&result)); err != nil {
		return result, fmt.Errorf("the server has not confirmed it: %w", cmp.Or(ctx.Err(), err))
	}
	if result.Error != "" {
		return result, errors.New(result.Error)
	}
	return result, nil
}
