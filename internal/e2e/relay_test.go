//go:build unix

package e2e

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
)

// rewrite changes one whole SIP message.
type rewrite func(string) string

func replacing(pattern, with string) rewrite {
	compiled := regexp.MustCompile(pattern)
	return func(message string) string { return compiled.ReplaceAllString(message, with) }
}

func unchanged(message string) string { return message }

// newRelay takes TCP at the address that it returns, and rewrites what goes in to a peer and what comes out.
func newRelay(t *testing.T, peer proctest.Port, in, out rewrite) string {
	t.Helper()
	return newForwarder(t, func() (net.Conn, error) { return net.Dial("tcp", peer.Addr()) }, func(near, far net.Conn) {
		go in.pass(far, near)
		go out.pass(near, far)
	})
}

var contentLength = regexp.MustCompile(`Content-Length: *(\d+)`)

func (r rewrite) pass(to, from net.Conn) {
	eachMessage(from, func(message string) error {
		head, body, _ := strings.Cut(r(message), "\r\n\r\n")
		head = contentLength.ReplaceAllString(head, fmt.Sprint("Content-Length: ", len(body)))
		_, err := io.WriteString(to, head+"\r\n\r\n"+body)
		return err
	})
	_ = to.Close()
}

// eachMessage returns when the connection ends, or take fails.
func eachMessage(from net.Conn, take func(string) error) {
	for reader := bufio.NewReader(from); ; {
		head := ""
		for !strings.HasSuffix(head, "\r\n\r\n") {
			line, err := reader.ReadString('\n')
			if err != nil {
				return
			}
			head = strings.TrimLeft(head+line, "\r\n")
		}
		length, _ := strconv.Atoi(contentLength.FindStringSubmatch(head)[1]) // digits
		body := make([]byte, length)
		if _, err := io.ReadFull(reader, body); err != nil || take(head+string(body)) != nil {
			return
		}
	}
}
