// Package sip is a SIP endpoint for the methods that need no call: MESSAGE, REGISTER, SUBSCRIBE, NOTIFY and PUBLISH.
// It has transports (UDP, TCP, TLS, WebSocket), DNS failover, overload control, transactions, multipart bodies,
// identities, digest authentication, and both sides of RFC 6665. It knows nothing of location.
//
// Messages, URIs and addresses are parsed by sipgo. Sockets and transactions are this package's own, because sipgo's
// lose the order of arrival, do not bound their work, and drop bad or large requests without an answer.
package sip
