package yamlfile

import (
	"encoding"
	"fmt"
	"math"
	"net/netip"
	"reflect"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"
)

func decodeScalar(n *yaml.Node, v reflect.Value) (err error) {
	switch target := v.Addr().Interface().(type) {
	case *time.Duration:
		*target, err = parseDuration(n.Value)
	case *netip.Prefix:
		*target, err = parseNetwork(n.Value)
	case *netip.AddrPort:
		if *target, err = netip.ParseAddrPort(n.Value); err != nil {
			err = fmt.Errorf("%q is not an IP address and a port, such as 192.0.2.53:53", n.Value)
		}
	case encoding.TextUnmarshaler:
		err = target.UnmarshalText([]byte(n.Value))
	default:
		if v.CanUint() || v.CanInt() || v.CanFloat() {
			return decodeNumber(n.Value, v)
		}
		if err = n.Decode(target); err != nil && v.Kind() == reflect.Bool {
			err = fmt.Errorf("%q is not true or false", n.Value)
		}
	}
	return err
}

// decodeNumber reads decimals only. YAML would take 050 for 40, and cut 1.500 down to 1.
func decodeNumber(text string, v reflect.Value) error {
	if v.CanFloat() {
		n, err := strconv.ParseFloat(text, v.Type().Bits())
		if err != nil || math.IsNaN(n) || math.IsInf(n, 0) {
			return fmt.Errorf("%q is not a number such as 48.85", text)
		}
		v.SetFloat(n)
		return nil
	}
	n, err := strconv.ParseInt(text, 10, 64)
	switch {
	case err == nil && v.CanInt() && !v.OverflowInt(n):
		v.SetInt(n)
	case err == nil && v.CanUint() && n >= 0 && !v.OverflowUint(uint64(n)):
		v.SetUint(uint64(n))
	default:
		return fmt.Errorf("%q is not a whole number in range, written in digits alone", text)
	}
	return nil
}

// parseDuration also reads days, in which retention is counted.
func parseDuration(text string) (time.Duration, error) {
	number, days := strings.CutSuffix(text, "d")
	if days {
		number += "h"
	}
	d, err := time.ParseDuration(number)
	const longest = 100 * 365 * time.Hour // in days
	if err != nil || d <= 0 || days && (d > longest || strings.Trim(text, "0123456789.") != "d") {
		return 0, fmt.Errorf("%q is not a duration above zero, such as 30s, 10m, 12h or 30d", text)
	}
	if days {
		d *= 24
	}
	return d, nil
}

func parseNetwork(text string) (netip.Prefix, error) {
	if ip, err := netip.ParseAddr(text); err == nil {
		return netip.PrefixFrom(ip.Unmap(), ip.Unmap().BitLen()), nil
	}
	network, err := netip.ParsePrefix(text)
	if err != nil {
		return netip.Prefix{}, fmt.Errorf("%q is not an IP address or a network such as 192.0.2.0/24", text)
	}
	return network, nil
}
