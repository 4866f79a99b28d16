package main

import "testing"

// reportingFar has each point of a track with long steps reported, and nothing else.
const reportingFar = configHead + `lab: true
reporting:
  triggers: [{kind: log-on}, {kind: distance, metres: 1000}]
`

func TestTrackReachesAWatcherAndTheExport(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--config", writeFile(t, "lms.yaml", reportingFar))
	track := writeFile(t, "made-up.csv", `time,lat,lon,alt,accuracy,vertical accuracy,speed (km/h),bearing,ecgi,neighbours,emergency
0,48.8584,2.2945,35,5,7,54,90,001-01-1001,001-01-1002,no
1,-33.8568,151.2153,,,,,,,,yes
`)
	const (
		first = `{"type":"location","user":"sip:ana@mc.example.org","label":"cab","service":"mcptt","emergency":false,` +
			`"triggers":["log-on"],"time":*,"latitude":48.858395,"longitude":2.294501,"altitude":35,"accuracy":6.1,` +
			`"vertical_accuracy":7.2,"speed":15,"bearing":90,"ecgi":"001-01-1001","neighbour_ecgis":["001-01-1002"]`
		second = `{"type":"location","user":"sip:ana@mc.example.org","label":"cab","service":"mcptt","emergency":true,` +
			`"triggers":["emergency","distance"],"time":*,"latitude":-33.8568,"longitude":151.215295`
		accepted = `{"type":"status","target":"sip:ana@mc.example.org","result":"ok"}`
	)
	watch := s.lmc("watch ana --json --count 2").prints(accepted)
	s.lmc("run --user ana --label cab --json --speed 10 --track", track).exits(0).printed(first+"}", second+"}").says("every 1000 m")
	watch.exits(0).printed(accepted, first+"}", second+"}")

	start(t, "export fixes --data", s.data).exits(1).printed().says(s.data)
	s.stop()
	start(t, "export fixes --json --data", s.data).exits(0).printed(first+`,"received":*}`, second+`,"received":*}`)
	start(t, "export fixes --user ana --data", s.data).exits(0).prints("LATITUDE", "48.85840", "-33.85680", "EMERGENCY")
	start(t, "export fixes --user ben --data", s.data).exits(0).printed()
	start(t, "export audit --json --data", s.data).exits(0).printed(
		`{"type":"audit","time":*,"requester":"sip:desk@mc.example.org","action":"subscribe","allowed":["sip:ana@mc.example.org"]}`)
}

func TestRunOverUDP(t *testing.T) {
	t.Parallel()
	start(t, "lmc run --user ana --at=-33.86,151.21 --emergency --server udp://"+startServer(t).hostPort).
		prints("-33.86000", "EMERGENCY").stop()
}

func TestRunThatLosesReportsFails(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--config", writeFile(t, "lms.yaml", reportingFar))
	s.lmc("run --user ana --track", writeFile(t, "tunnel.csv", "lat,lon,link\n48,2,down\n")).exits(1).printed().says("not delivered: 1")
}

func TestFleetNamesTheMemberThatFailed(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--config", writeFile(t, "lms.yaml", configHead+`trusted: [127.0.0.1]
users: [{identity: "sip:car-1@other.example.org"}]
`))
	s.lmc("run --user car@other.example.org --server-identity sip:lms@mc.example.org --at 1,2 --fleet 2").
		exits(1).says("mcxloc: sip:car-2@other.example.org: register: 404")
}

func TestPassword(t *testing.T) {
	s := startServer(t, "--config", writeFile(t, "lms.yaml", configHead+`users:
  - {identity: "sip:ana@mc.example.org", password: correct-horse}
`))
	s.lmc("run --user ana --at 1,2").exits(1).says("401", "MCXLOC_PASSWORD")
	s.lmc("run --user ana --at 1,2 --password wrong").exits(1).printed().says("register: 40")

	t.Setenv("MCXLOC_PASSWORD", "correct-horse")
	t.Setenv("MCXLOC_USER", "ana")
	s.lmc("run --at 1,2").prints("sip:ana@mc.example.org").stop()
}
