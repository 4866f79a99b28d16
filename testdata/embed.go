// Package testdata gives the command the files of the conformance suite. No other program should import it.
package testdata

import "embed"

// Suite holds the scenarios, and the files of the servers that they expect.
//
//go:embed sipp config/conformance-lms.yaml config/msserver.yaml
var Suite embed.FS
