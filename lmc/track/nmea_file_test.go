package track

import "testing"

func TestNMEAFiles(t *testing.T) {
	const fix = "2026-03-14T08:30:00 48.5,2.25"
	good := signed(rmc("083000", "140326"))
	void := func(clock string) string { return signed("GPRMC," + clock + ",V,,,,,,,060180,,,N") }
	checkReadings(t, ReadOptions{}, []reading{
		{"one epoch", signed(gga("083000.00"), "GPVTG,90,T,,M,10,N,18.5,K,A", rmc("083000", "140326"),
			"GPGLL,4830.0,N,00215.0,E,083000,A", "GPGST,083000,1,1,1,0,3,4,6"),
			fix + " alt=79.6 acc=5 vacc=6 speed=5.1444 bearing=90"},
		{"5 Hz", signed(gga("083000.0"), gga("083000.2")),
			"1970-01-01T08:30:00 48.5,2.25 alt=79.6 | 1970-01-01T08:30:00.2 48.5,2.25 alt=79.6"},
		{"one sentence denies the fix", signed(gga("083000")) + void("083000"), "1970-01-01T08:30:00 nofix"},
		{"midnight after the date", signed(rmc("235959", "311226"), gga("000000")),
			"2026-12-31T23:59:59 48.5,2.25 | 2027-01-01T00:00:00 48.5,2.25 alt=79.6"},
		{"midnight before the date", signed(gga("235959"), rmc("000000", "010127")),
			"2026-12-31T23:59:59 48.5,2.25 alt=79.6 | 2027-01-01T00:00:00 48.5,2.25"},
		{"cold start", void("") + void("000012") + void("082959") + good + void("083001") + void("000001"),
			"nofix | nofix | 2026-03-14T08:29:59 nofix | " + fix + " | 2026-03-14T08:30:01 nofix | nofix"},
		{"typed without checksums", "$" + rmc("083000", "140326"), fix},
		{"cut at both ends", "000,E,,,140326,,,A*00\n" + good + "$GPRMC,083001,A,48", fix},
		{"cut in the middle", good + "$GPRMC,083001,A,48\n" + good, "error: line 2: bad RMC sentence: it has no checksum"},
	})
}
