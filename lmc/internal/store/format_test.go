package store

import (
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// TestStoredFormat pins version 1. Users' stores hold these bytes, so to change them is to raise the version.
func TestStoredFormat(t *testing.T) {
	t.Parallel()
	rule := xmlschema.AdaptiveRule{MinPeriod: 1, MinDistance: 2, PersistencePeriod: 3, AdditionalTime: 4}
	saved := &Configuration{From: "sip:lms@m", InForce: xmlschema.Configuration{
		Service:      xmlschema.MCData,
		NonEmergency: &xmlschema.Requested{Elements: xmlschema.ElementCoordinate, MinimumInterval: time.Second},
		Triggers: []xmlschema.Trigger{{
			ID: "all", Kind: xmlschema.TriggerEnterArea, Zone: "z", Period: time.Minute, Distance: 5,
			Area:     &xmlschema.Area{Polygon: []xmlschema.Point{{Latitude: 6, Longitude: 7}}, Arc: &xmlschema.Arc{Radius: 8}},
			Adaptive: &xmlschema.Adaptive{AdaptiveRule: rule, Inactive: &rule},
		}},
		NotReporting: &xmlschema.NotReporting{Store: xmlschema.StoreIOPS},
	}}
	s := open(t, vfs.NewMem(), 3)
	taken := fixes(2)
	<-s.Write(Change{Add: append(fixes(0, 1), append(taken, emergencies(3)...)...), Hold: fixes(4), Configuration: saved})
	<-s.Write(Change{Acknowledge: taken})

	var got strings.Builder
	check(t, s.table.Scan(nil, func(key, value []byte) error {
		_, err := fmt.Fprintf(&got, "%+q = %+q\n", key, value)
		return err
	}))
	want, err := os.ReadFile("testdata/version1.txt")
	check(t, err)
	if got.String() != string(want) {
		t.Errorf("the store holds:\n%s", &got)
	}
	loaded, err := s.Configuration()
	check(t, err)
	equal(t, reflect.DeepEqual(loaded, saved), true)
}

func TestOpenRefusesWhatItCannotRead(t *testing.T) {
	t.Parallel()
	for key, want := range map[string]string{
		"mclient": "its format is version 2, and this build reads up to 1",
		"mformat": "it is not the store of a location management client",
	} {
		files := vfs.NewMem()
		db, err := pebble.Open("/data", &pebble.Options{FS: files})
		check(t, err)
		check(t, db.Set([]byte(key), []byte{2}, pebble.Sync))
		check(t, db.Close())
		if _, err := Open(Options{Dir: "/data", FS: files}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
