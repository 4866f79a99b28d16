package sip

import (
	"fmt"
	"slices"
	"strings"
)

// along sends the request by way of some routes. A strict router takes the place of the Request-URI, which then goes
// last (RFC 3261 12.2.1.1).
func (r Request) along(routes []string) Request {
	if len(routes) == 0 {
		return r
	}
	first, _ := parseNameAddr(routes[0])
	if _, loose := first.uriParameter("lr"); !loose {
		r.URI, routes = first.uri.String(), slices.Concat(routes[1:], []string{"<" + r.URI + ">"})
	}
	r.Header = append(slices.Clip(r.Header), Field{"Route", strings.Join(routes, ", ")})
	return r
}

// preloaded adds a destination's route, unless the request is in a dialog or has a route of its own (RFC 3261 8.1.2).
func (r Request) preloaded(route string) (Request, error) {
	if route == "" || r.Header.Get("Route") != "" {
		return r, nil
	}
	if _, inDialog := parameter(r.Header.Get("To"), "tag"); inDialog {
		return r, nil
	}
	routes := splitOutsideQuotes(route, ',')
	for _, hop := range routes {
		if _, err := parseNameAddr(hop); err != nil {
			return r, fmt.Errorf("route: %w", err)
		}
	}
	return r.along(routes), nil
}

// destinationAlong is the way back through the proxies that a REGISTER has passed (RFC 3327 5.4).
func (in *Incoming) destinationAlong(path []string) (Destination, error) {
	for _, hop := range path[1:] {
		if _, err := parseNameAddr(hop); err != nil {
			return Destination{}, err
		}
	}
	to, err := in.destinationByProxy(path[0])
	to.Route = strings.Join(path, ", ")
	return to, err
}
