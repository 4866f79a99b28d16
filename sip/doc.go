// Package sip is a SIP endpoint for the methods that need no call: MESSAGE, REGISTER, SUBSCRIBE, NOTIFY and PUBLISH.
// It has transports (UDP, TCP, TLS, WebSocket), DNS failover, overload control, transactions, multipart bodies,
// identities, digest authentication, and both sides of RFC 6665. It knows nothing of location.
//
// Messages, URIs and addresses are parsed by sipgo. Sockets and transactions are this package's own, because sipgo's
// lose the order of arrival, do not bound their work, and drop bad or large requests without an answer.
//
// # Layers
//
// The files' names begin with their layer's, from the top down:
//
//	registration, registrar,   what is kept up over several requests: RFC 3261 10 and RFC 6665
//	subscriber, notifier,
//	dialog
//	send, incoming, answer,    one request: its way, its challenges and its answer
//	digest, route, failover
//	transaction, receive       retransmissions, merged requests, and admission in overload
//	message, header, body      the syntax
//	transport, connection,     flows to peers
//	tls, websocket, dns
//
// Below them, and knowing nothing of SIP, are the packages sockets, dns, stun and cache in internal.
package sip
