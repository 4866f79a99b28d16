// Package secret reads a password or token from where its owner keeps it. No error holds the value.
package secret

import (
	"fmt"
	"os"
	"strings"
)

// Source is the three ways to give the secret called Key, of which at most one is set.
type Source struct {
	Key   string
	Value string
	File  string // the key is Key + "-file"
	Env   string // the key is Key + "-env"
}

// Read returns "" if no way is set. A file's last line end is not part of the secret.
func (s Source) Read() (string, error) {
	switch {
	case s.Value != "" && s.File+s.Env != "", s.File != "" && s.Env != "":
		return "", fmt.Errorf("give only one of %[1]s, %[1]s-file and %[1]s-env", s.Key)
	case s.Env != "":
		if value := os.Getenv(s.Env); value != "" {
			return value, nil
		}
		return "", fmt.Errorf("%s-env: the variable %s is empty or not set", s.Key, s.Env)
	case s.File != "":
		data, err := os.ReadFile(s.File)
		if err != nil {
			return "", fmt.Errorf("%s-file: %w", s.Key, err)
		}
		value := strings.TrimRight(strings.TrimPrefix(string(data), "\uFEFF"), "\r\n")
		if value == "" || strings.ContainsAny(value, "\n\x00") {
			return "", fmt.Errorf("%s-file: %s must hold one line of UTF-8 text", s.Key, s.File)
		}
		return value, nil
	}
	return s.Value, nil
}
