package track

import (
	"strings"
	"testing"
)

func TestSentences(t *testing.T) {
	const fix = "2026-03-14T08:30:00 48.5,2.25"
	good := signed(rmc("083000", "140326"))
	checkReadings(t, ReadOptions{}, []reading{
		{"south and west", signed("GLRMC,083000.25,A,3330.000,S,07015.000,W,10,90,140326,,"),
			"2026-03-14T08:30:00.25 -33.5,-70.25 speed=5.1444 bearing=90"},
		{"GLL", signed("BDGLL,0030.0,N,00000.0,E,083000,A,A"), "1970-01-01T08:30:00 0.5,0"},
		{"VTG in km/h", good + signed("GPVTG,90,T,,M,,N,36,K,A"), fix + " speed=10 bearing=90"},
		{"old VTG", good + signed("GPVTG,90,88,10,18.5"), fix + " speed=5.1444 bearing=90"},
		{"invalid VTG", good + signed("GPVTG,90,T,,M,1,N,2,K,N"), fix},
		{"prefix and suffix", "<14> 08:30 ttyS0: " + strings.TrimSpace(good) + ",1773477000\n", fix},
		{"other sentences", signed("PGRMC,A,218.8,100,,,,,,A,3,1,2,4,30") + "$GPGSV,1*00\n\xb5b\x01\n" + good, fix},
		{"status V", signed("GPRMC,,V,4830.000,N,00215.000,E,1,2,,,"), "nofix"},
		{"mode N", signed("GPRMC,,A,4830.000,N,00215.000,E,1,2,,,,N"), "nofix"},
		{"quality 0", signed("GPGGA,,4830.000,N,00215.000,E,0,00,,35,M,,,,"), "nofix"},
		{"GLL status V", signed("GPGLL,4830.0,N,00215.0,E,,V"), "nofix"},
		{"zeros", signed("GPGGA,,0000.000,N,00000.000,E,1,00,,0,M,,,,"), "nofix"},

		{"checksum", good + strings.Replace(good, "4830", "4831", 1), "error: line 2: bad RMC sentence: its checksum is"},
		{"hemisphere", signed("GPGLL,4830.0,,00215.0,E,083000,A"), "error: line 1: bad GLL sentence: the latitude"},
		{"minutes", signed("GPGLL,4875.0,N,00215.0,E,083000,A"), "error: line 1: bad GLL sentence: the latitude"},
		{"date", signed(rmc("083000", "310226")), `error: line 1: bad RMC sentence: "310226" is not a date`},
		{"few fields", signed("GPGGA,083000"), "error: line 1: bad GGA sentence: it has too few fields"},
	})
}
