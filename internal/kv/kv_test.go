package kv

import (
	"strings"
	"testing"

	"github.com/rs/zerolog"
)

func TestRepeatedErrorsDoNotFloodTheLog(t *testing.T) {
	var text strings.Builder
	log := newPebbleLog(zerolog.New(&text))
	for range 1000 {
		log.Errorf("background error: %s", "no space left on device")
	}
	if lines := strings.Count(text.String(), "no space left"); lines == 0 || lines > 50 {
		t.Errorf("%d lines were logged", lines)
	}
}
