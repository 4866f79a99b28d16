#!/usr/bin/env bash
# Has a released binary fill a store of each role with made-up data, and packs them as DIR/ROLE.tar.gz.
# Usage: testdata/stores/make.sh BINARY DIR. It uses the loopback ports 15060 and 15070.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
mcxloc=$(realpath "$1")
mkdir -p "$2"
out=$(realpath "$2")
work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; rm -rf "$work"' EXIT
cd "$work"

export MCXLOC_SERVER=tcp://127.0.0.1:15060 MCXLOC_MC_SERVER=tcp://127.0.0.1:15070
sed 's/:5060/:15060/; s/:5070/:15070/' "$here/lms.yaml" >lms.yaml
sed 's/:5060/:15060/; s/:5070/:15070/' "$here/msserver.yaml" >msserver.yaml

"$mcxloc" msserver --config msserver.yaml --data msserver &
msserver=$!
"$mcxloc" lms --config lms.yaml --data lms &
lms=$!

"$mcxloc" lmc affiliate grp-all --user ana
"$mcxloc" lmc activate fa-driver12 --user ana
"$mcxloc" lmc run --user ana --label cab --at 48.8584,2.2945 --for 1s
"$mcxloc" lmc trigger ben --every 7s

# This subscription lasts for decades, and its contact leads nowhere.
body='<subscription xmlns="urn:x-mcxloc:1" interval="0"><targets><user id="sip:ana@mc.example.org"/></targets></subscription>'
exec 3<>/dev/tcp/127.0.0.1/15060
printf '%s\r\n' 'SUBSCRIBE sip:lms@mc.example.org SIP/2.0' 'Via: SIP/2.0/TCP desk.invalid;branch=z9hG4bKstored' \
  'From: <sip:desk@mc.example.org>;tag=stored' 'To: <sip:lms@mc.example.org>' 'Call-ID: stored' 'CSeq: 1 SUBSCRIBE' \
  'P-Asserted-Identity: <sip:desk@mc.example.org>' 'Contact: <sip:desk@desk.invalid>' 'Event: mcx-location' \
  'Expires: 2000000000' 'Content-Type: application/vnd.mcxloc+xml' "Content-Length: ${#body}" '' >&3
printf '%s' "$body" >&3
grep -m 1 '^To: ' <&3 | tr -d '\r' >"$out/subscription.txt"

# The client is configured, and then stores a track while its server is away. The LMS is killed, so that its store has
# records beyond its last checkpoint.
"$mcxloc" lmc run --user cleo --at 48.8606,2.3376 --data lmc --for 1s
kill -KILL "$lms"
kill -TERM "$msserver"
wait "$msserver"
printf '%s\n' time,lat,lon 2026-03-14T08:30:00Z,48.82,2.31 2026-03-14T08:30:01Z,48.83,2.31 2026-03-14T08:30:02Z,48.84,2.31 >tunnel.csv
"$mcxloc" lmc run --user cleo --track tunnel.csv --data lmc

for role in lms lmc msserver; do
  find "$role" -type s -delete
  tar --owner=0 --group=0 --numeric-owner -czf "$out/$role.tar.gz" -C "$role" .
done
