package sip

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"
)

// Status is a SIP status code.
type Status int

// The statuses that roles send or act on.
const (
	StatusOK                  Status = 200
	StatusBadRequest          Status = 400
	StatusUnauthorized        Status = 401
	StatusForbidden           Status = 403
	StatusNotFound            Status = 404
	StatusMethodNotAllowed    Status = 405
	StatusNotAcceptable       Status = 406
	StatusProxyAuthRequired   Status = 407
	StatusRequestTimeout      Status = 408
	StatusConditionFailed     Status = 412
	StatusTooLarge            Status = 413
	StatusUnsupportedMedia    Status = 415
	StatusBadExtension        Status = 420
	StatusIntervalTooBrief    Status = 423
	StatusUnavailable         Status = 480
	StatusNoSuchDialog        Status = 481
	StatusBusy                Status = 486
	StatusBadEvent            Status = 489
	StatusServerError         Status = 500
	StatusNotImplemented      Status = 501
	StatusServiceUnavailable  Status = 503
	StatusVersionNotSupported Status = 505

	statusFlowFailed      Status = 430 // RFC 5626 11.5
	statusSendFailed      Status = 477 // Kamailio and OpenSIPS could not send to the next hop
	statusUnresolvable    Status = 478 // they could not look it up
	statusLoopDetected    Status = 482
	statusTerminated      Status = 487
	statusNotAcceptedHere Status = 488
	statusRequestPending  Status = 491
	statusServerTimeout   Status = 504
	statusMessageTooLarge Status = 513
	statusBusyEverywhere  Status = 600
)

var reasonPhrases = map[Status]string{
	StatusOK:                  "OK",
	StatusBadRequest:          "Bad Request",
	StatusUnauthorized:        "Unauthorized",
	StatusForbidden:           "Forbidden",
	StatusNotFound:            "Not Found",
	StatusMethodNotAllowed:    "Method Not Allowed",
	StatusNotAcceptable:       "Not Acceptable",
	StatusProxyAuthRequired:   "Proxy Authentication Required",
	StatusRequestTimeout:      "Request Timeout",
	StatusConditionFailed:     "Conditional Request Failed",
	StatusTooLarge:            "Request Entity Too Large",
	StatusUnsupportedMedia:    "Unsupported Media Type",
	StatusBadExtension:        "Bad Extension",
	StatusIntervalTooBrief:    "Interval Too Brief",
	StatusUnavailable:         "Temporarily Unavailable",
	StatusNoSuchDialog:        "Call/Transaction Does Not Exist",
	statusFlowFailed:          "Flow Failed",
	statusLoopDetected:        "Loop Detected",
	statusServerTimeout:       "Server Time-out",
	statusMessageTooLarge:     "Message Too Large",
	StatusBusy:                "Busy Here",
	StatusBadEvent:            "Bad Event",
	StatusServerError:         "Server Internal Error",
	StatusNotImplemented:      "Not Implemented",
	StatusServiceUnavailable:  "Service Unavailable",
	StatusVersionNotSupported: "Version Not Supported",
}

// String returns the code and its reason phrase, such as "403 Forbidden".
func (s Status) String() string {
	phrase, ok := reasonPhrases[s]
	if !ok {
		phrase = "Refused"
	}
	return strconv.Itoa(int(s)) + " " + phrase
}

// Refusal is a final answer that is not 2xx: one to send, or one that a peer sent.
type Refusal struct {
	Status Status
	Cause  string // the text of the Warning header
	Header Header

	restoration bool // see [Restoration]
}

// Refuse makes a refusal.
func Refuse(status Status, cause string, header ...Field) *Refusal {
	return &Refusal{Status: status, Cause: cause, Header: header}
}

var comeBackSoon = Field{"Retry-After", "2"}

// Overloaded makes a 503 that asks the sender to come back soon. It is for the server's own trouble: a proxy then sends
// nobody's requests there for that time (RFC 3261 21.5.4).
func Overloaded(cause string) *Refusal { return Refuse(StatusServiceUnavailable, cause, comeBackSoon) }

// Throttled makes a 500 that asks one sender, who is above a limit of its own, to come back soon. A 480 would end the
// subscription whose refresh it answers (RFC 6665 4.1.2.2).
func Throttled(cause string) *Refusal { return Refuse(StatusServerError, cause, comeBackSoon) }

// Error returns the status and the cause.
func (r *Refusal) Error() string {
	if r.Cause == "" {
		return r.Status.String()
	}
	return fmt.Sprintf("%s: %s", r.Status, r.Cause)
}

// The ways in which a request can go unanswered, besides an error of the network.
var (
	// ErrTimeout means that no final answer came within Timer F.
	ErrTimeout = errors.New("no answer")
	// ErrTooLarge means that the request does not fit a datagram, and the peer takes no TCP.
	ErrTooLarge = errors.New("too large for UDP, and TCP was refused")
	// ErrClosed means that the endpoint is closed.
	ErrClosed = errors.New("the SIP endpoint is closed")
)

// Transient reports whether the same request may succeed later.
func Transient(err error) bool {
	refusal, ok := errors.AsType[*Refusal](err)
	if !ok {
		return err != nil && !errors.Is(err, ErrTooLarge) && !errors.Is(err, ErrClosed)
	}
	switch refusal.Status {
	case StatusRequestTimeout, statusFlowFailed, statusSendFailed, statusUnresolvable, StatusUnavailable, statusTerminated, statusRequestPending:
		return true
	case StatusBusy, statusBusyEverywhere: // one that gives a cause, and no time to come back, is a decision
		return refusal.Cause == "" || refusal.Header.Get("Retry-After") != ""
	case StatusNotImplemented, StatusVersionNotSupported, statusMessageTooLarge:
		return false
	}
	return refusal.Status/100 == 5
}

// TooLarge reports whether a request failed for its size, so that a smaller one may succeed.
func TooLarge(err error) bool {
	return errors.Is(err, ErrTooLarge) || hasStatus(err, StatusTooLarge, statusMessageTooLarge)
}

// Restoration reports whether an IMS core has lost the user's registration, and asks for a new one
// (TS 24.229 5.1.2A.1.6).
func Restoration(err error) bool {
	refusal, ok := errors.AsType[*Refusal](err)
	return ok && refusal.restoration
}

func (m *message) asksForRestoration() bool {
	if m.status != statusServerTimeout {
		return false
	}
	parts, _ := Body{m.header.Get("Content-Type"), m.body}.Parts() // a body that cannot be split asks for nothing
	return slices.ContainsFunc(parts, func(part Body) bool {
		return part.MediaType() == "application/3gpp-ims+xml" && bytes.Contains(part.Data, []byte("restoration"))
	})
}

func hasStatus(err error, statuses ...Status) bool {
	refusal, ok := errors.AsType[*Refusal](err)
	return ok && slices.Contains(statuses, refusal.Status)
}

// refusedWith returns the refusal in err if it has the given status.
func refusedWith(err error, status Status) (*Refusal, bool) {
	refusal, ok := errors.AsType[*Refusal](err)
	return refusal, ok && refusal.Status == status
}

// minExpires returns the expiry that a 423 asks for, if it is longer than the one refused. A fetch stays a fetch.
func minExpires(err error, refused time.Duration) (time.Duration, bool) {
	refusal, ok := refusedWith(err, StatusIntervalTooBrief)
	if !ok {
		return 0, false
	}
	least, ok := parseSeconds(refusal.Header.Get("Min-Expires"))
	return least, ok && refused > 0 && least > refused
}
