package xmlschema

import (
	"strconv"
	"time"
)

func decimal[T ~int | ~int16 | ~int64 | ~uint8 | ~uint16 | ~uint32](n T) string {
	return strconv.FormatInt(int64(n), 10)
}

func optionalDecimal[T ~int | ~int16 | ~uint8](n *T) string {
	if n == nil {
		return ""
	}
	return decimal(*n)
}

// seconds rounds up, so that a short interval does not become the special value 0.
func seconds(d time.Duration) string { return decimal((d + time.Second - 1) / time.Second) }

func optionalSeconds(d time.Duration) string {
	if d == 0 {
		return ""
	}
	return seconds(d)
}

func timestamp(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(time.RFC3339Nano)
}

func ifTrue(b bool) string {
	if b {
		return "true"
	}
	return ""
}
