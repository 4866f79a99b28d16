package sip

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/gobwas/ws"
)

const (
	subprotocol  = "sip"
	maxHandshake = 16 << 10
)

// upgrade runs the WebSocket handshake (RFC 7118 4.1).
func (c *connection) upgrade() (err error) {
	bounded := struct {
		io.Reader
		io.Writer
	}{io.LimitReader(c.stream, maxHandshake), c.stream}
	if c.dialled {
		err = c.askUpgrade(bounded)
	} else {
		err = grantUpgrade(bounded, c.endpoint.config.Origins)
	}
	if err != nil {
		return fmt.Errorf("WebSocket handshake: %w", err)
	}
	return nil
}

func (c *connection) askUpgrade(stream io.ReadWriter) error {
	host := addressOf(c.transport, c.remote)
	if validHost(c.name) {
		host.Host = c.name
	}
	dialer := ws.Dialer{Protocols: []string{subprotocol}}
	ahead, agreed, err := dialer.Upgrade(stream, &url.URL{Scheme: string(c.transport), Host: host.hostPort(), Path: "/"})
	if err != nil {
		return err
	}
	if ahead != nil {
		early, _ := ahead.Peek(ahead.Buffered())
		c.early = bytes.Clone(early)
		ws.PutReader(ahead)
	}
	if agreed.Protocol != subprotocol {
		return errors.New("the server does not speak the subprotocol sip")
	}
	return nil
}

// grantUpgrade refuses web pages that are not listed: any page may have a browser connect, also to loopback, and only
// its Origin gives it away (RFC 6455 10.2).
func grantUpgrade(stream io.ReadWriter, origins []string) error {
	refuse := func(status int, cause string) error {
		return ws.RejectConnectionError(ws.RejectionStatus(status), ws.RejectionReason(cause))
	}
	offered := false
	_, err := ws.Upgrader{
		Protocol: func(name []byte) bool {
			offered = offered || string(name) == subprotocol
			return string(name) == subprotocol
		},
		OnHeader: func(name, value []byte) error {
			listed := func(origin string) bool { return origin == "*" || strings.EqualFold(origin, string(value)) }
			if strings.EqualFold(string(name), "Origin") && !slices.ContainsFunc(origins, listed) {
				return refuse(http.StatusForbidden, fmt.Sprintf("the origin %.100q is not listed", value))
			}
			return nil
		},
		OnBeforeUpgrade: func() (ws.HandshakeHeader, error) {
			if !offered {
				return nil, refuse(http.StatusBadRequest, "the subprotocol sip is not offered")
			}
			return ws.HandshakeHeaderString(""), nil
		},
	}.Upgrade(stream)
	return err
}
