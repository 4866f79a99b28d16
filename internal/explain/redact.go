package explain

import (
	"bytes"
	"regexp"
)

const blank = '*'

var (
	// The header goes on over folded lines. It may follow a log's prefix, or literal \r\n.
	credentialsHeader = regexp.MustCompile(`(?i)(?:authorization|authenticate|authentication-info)[ \t]*:.*(?:\n[ \t].*)*`)
	// ik and ck are the keys of IMS AKA, which a challenge carries within the core.
	secretParameter = regexp.MustCompile(`(?i)\b(?:response|rspauth|auts|ik|ck|access_token)\s*=\s*(?:\\?"([^"]*)|([^\s,]+))`)
	secretScheme    = regexp.MustCompile(`(?i)^[^:]*ization[ \t]*:\s*(?:bearer|basic)\s+([^\s,]+)`)
	tokenElement    = regexp.MustCompile(`(?is)<[^<>\s/]*access-token(?:\s(?:[^<>]*[^<>/])?)?>(.*?)(?:</[^<>\s]*access-token|\z)`)
	webToken        = regexp.MustCompile(`(eyJ[\w-]{7,}(?:\.[\w-]*){2,4})`)
	markup          = regexp.MustCompile(`<!\[CDATA\[|\]\]>|</?[\w:.-]+(?:\s[^<>]*)?/?>`)
)

// Redact returns a copy of a message or body in which access tokens and digest responses are asterisks. The length
// stays, so Content-Length is still right.
func Redact(data []byte) []byte {
	// Without its zero bytes, UTF-16 matches the same patterns.
	text := bytes.ReplaceAll(data, []byte{0}, nil)
	lower := bytes.ToLower(text)
	if bytes.Contains(lower, []byte("auth")) {
		for _, header := range credentialsHeader.FindAll(text, -1) {
			eachGroup(secretParameter, header, blankOut)
			eachGroup(secretScheme, header, blankOut)
		}
	}
	if bytes.Contains(lower, []byte("access-token")) {
		eachGroup(tokenElement, text, blankContent)
	}
	eachGroup(webToken, text, blankOut)
	if len(text) == len(data) {
		return text
	}
	redacted := bytes.Clone(data)
	for i, b := range redacted {
		if b != 0 {
			redacted[i], text = text[0], text[1:]
		}
	}
	return redacted
}

func eachGroup(pattern *regexp.Regexp, text []byte, change func([]byte)) {
	for _, match := range pattern.FindAllSubmatch(text, -1) {
		for _, group := range match[1:] {
			change(group)
		}
	}
}

// blankContent spares the tags, so that the document stays well-formed.
func blankContent(content []byte) {
	start := 0
	for _, tag := range markup.FindAllIndex(content, -1) {
		blankOut(content[start:tag[0]])
		start = tag[1]
	}
	blankOut(content[start:])
}

func blankOut(secret []byte) {
	for i, b := range secret {
		if b > ' ' {
			secret[i] = blank
		}
	}
}
