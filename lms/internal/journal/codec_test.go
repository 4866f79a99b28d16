package journal

import (
	"encoding/hex"
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// fill gives every field a value by reflection, so that one added to a stored type fails until the codec has it.
func fill(t *rapid.T, v reflect.Value) {
	switch target := v.Addr().Interface().(type) {
	case *time.Time:
		*target = time.Unix(rapid.Int64Range(-1e10, 1e11).Draw(t, "seconds"), rapid.Int64Range(0, 1e9-1).Draw(t, "ns")).UTC()
		return
	case *sip.Destination: // a connection does not outlive the process
		target.Address = rapid.SampledFrom([]sip.Address{{}, address, {Transport: sip.TCP, Host: "::1", Port: 1}}).Draw(t, "address")
		return
	case *xmlschema.Latitude, *xmlschema.Longitude:
		v.SetUint(rapid.Uint64Max(1<<24-1).Draw(t, "code"))
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			fill(t, v.Field(i))
		}
	case reflect.Pointer:
		if rapid.Bool().Draw(t, "present") {
			v.Set(reflect.New(v.Type().Elem()))
			fill(t, v.Elem())
		}
	case reflect.Slice:
		if n := rapid.IntRange(0, 2).Draw(t, "length"); n > 0 {
			v.Set(reflect.MakeSlice(v.Type(), n, n))
		}
		fallthrough
	case reflect.Array:
		for i := range v.Len() {
			fill(t, v.Index(i))
		}
	case reflect.String:
		v.SetString(rapid.StringN(1, 40, -1).Draw(t, "text"))
	case reflect.Bool:
		v.SetBool(rapid.Bool().Draw(t, "flag"))
	case reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
		v.SetUint(rapid.Uint64().Draw(t, "number"))
	case reflect.Int16, reflect.Int64, reflect.Int:
		v.SetInt(rapid.Int64().Draw(t, "number"))
	default:
		t.Fatalf("fill knows no %s", v.Type())
	}
}

// examples are seeded, so that every run tests the same.
func examples[T any](count int) (values []T) {
	generator := rapid.Custom(func(t *rapid.T) (value T) {
		fill(t, reflect.ValueOf(&value).Elem())
		return value
	})
	for seed := range count {
		values = append(values, generator.Example(seed))
	}
	return values
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got  %+v\nwant %+v", got, want)
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestFixRoundTrip(t *testing.T) {
	t.Parallel()
	for _, fix := range append(examples[Fix](200), Fix{}) {
		value, err := appendRecord(nil, &Record{Fix: &fix})
		check(t, err)
		record, err := decodeRecord(fix.Seq, value)
		check(t, err)
		equal(t, *record.Fix, fix)
	}
}

func TestDevicesRoundTrip(t *testing.T) {
	t.Parallel()
	for _, devices := range examples[[]Device](50) {
		got, err := decodeDevices(appendDevices(nil, devices))
		check(t, err)
		equal(t, got, devices)
	}
}

func TestUnknownFieldsAreSkipped(t *testing.T) {
	t.Parallel()
	value, err := hex.DecodeString("66" + "a00607" + "aa060178" + "0805") // fields 100 and 101, and then the seq
	check(t, err)
	record, err := decodeRecord(5, value)
	check(t, err)
	equal(t, *record.Fix, Fix{Seq: 5})
}

func TestDamagedRecordIsAnError(t *testing.T) {
	t.Parallel()
	for _, value := range []string{"", "?", "f\x12\x09sip:", "f\x42\x02\x5a\x05", "f\x2a\x03udp", `j{"time":`} {
		if _, err := decodeRecord(7, []byte(value)); err == nil || !strings.Contains(err.Error(), "record 7 is damaged") {
			t.Errorf("%q: got %v", value, err)
		}
	}
}

func TestPackedDevicesKeepTheirConnectionsAndTheirAge(t *testing.T) {
	t.Parallel()
	for _, devices := range examples[[]Device](50) {
		for i := range devices {
			devices[i].Source.Connection = sip.ConnectionID(i + 1)
		}
		packed := Pack(devices)
		equal(t, packed.Unpack(), devices)
		equal(t, packed.Len(), len(devices))
	}
	packed := Pack([]Device{{Heard: noon.Add(time.Hour), Later: &Fix{Received: noon}}})
	equal(t, []bool{packed.MayPrecede(noon.Add(-time.Second)), packed.MayPrecede(noon.Add(1))}, []bool{false, true})
}

func TestPackedDevicesAreTheSameAfterALoad(t *testing.T) {
	t.Parallel()
	for _, device := range examples[Device](100) {
		device.Source.Connection = 0
		packed := Pack([]Device{device})
		loaded, err := packedFrom(packed.data[:packed.stored])
		check(t, err)
		equal(t, loaded, packed)
	}
}

func TestOnlyALoneDeviceIsOutdated(t *testing.T) {
	t.Parallel()
	fix := func(device DeviceID, after time.Duration) *Fix {
		return &Fix{Device: device, Report: xmlschema.Report{Location: xmlschema.Location{Time: time.Unix(1e9, 0).Add(after)}}}
	}
	lone := Device{ID: "#1", Position: fix("#1", 0)}
	for name, c := range map[string]struct {
		held     []Device
		next     *Fix
		outdated bool
	}{
		"later":                   {[]Device{lone}, fix("#1", time.Second), true},
		"at the same time":        {[]Device{lone}, fix("#1", 0), true},
		"a nanosecond earlier":    {[]Device{{ID: "#1", Position: fix("#1", 2)}}, fix("#1", 1), false},
		"before a cell":           {[]Device{{ID: "#1", Position: fix("#1", 0), Later: fix("#1", time.Minute)}}, fix("#1", time.Second), false},
		"of another device":       {[]Device{lone}, fix("#2", time.Second), false},
		"beside another device":   {[]Device{lone, {ID: "#2"}}, fix("#1", time.Second), false},
		"the first of its device": {nil, fix("#1", 0), false},
	} {
		if got := Pack(c.held).OutdatedBy(c.next); got != c.outdated {
			t.Errorf("%s: outdated is %t", name, got)
		}
	}
}
