// Package trigger decides when a client reports and what the report holds (TS 23.280 10.9.3.1, 10.9.3.2, 10.9.3.4).
//
// An [Engine] does no I/O and has no clock. Its owner feeds it configurations, points and signalling events, calls
// [Engine.Poll] after each, and calls it again at [Engine.Next]. The times that it passes must not go backwards. They
// are a scale of their own, and are never compared with a point's time of measurement.
package trigger
