//go:build unix

package e2e

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

const locationType = "Content-Type: application/vnd.3gpp.mcptt-location-info+xml"

// head makes the head of a made-up request from a user to the LMS, with further header lines.
func head(method, user, callID, lines string) string {
	return fmt.Sprintf(`%[1]s sip:lms@mc.example.org SIP/2.0
Via: [via];rport
Max-Forwards: 70
From: <%[2]s>;tag=[unique]
To: <sip:lms@mc.example.org>
Call-ID: %[3]s
CSeq: 1 %[1]s
P-Asserted-Identity: <%[2]s>
%[4]s`, method, user, callID, lines)
}

const subscribeLines = `Contact: [contact]
Event: mcx-location
Expires: 600
Content-Type: application/vnd.mcxloc+xml`

func subscribeHead() string { return head("SUBSCRIBE", desk, "[unique]", subscribeLines) }

func subscriptionTo(users ...string) string {
	return `<subscription xmlns="urn:x-mcxloc:1" interval="0"><targets><user id="` +
		strings.Join(users, `"/><user id="`) + `"/></targets></subscription>`
}

// numberedReport has its number, from 1, as the code of its longitude.
func numberedReport(number int, attributes string) string {
	return fmt.Sprintf(`<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"><Report ReportType="NonEmergency" %s>
<CurrentLocation><CurrentCoordinate>
<longitude type="Normal"><threebytes>%d</threebytes></longitude>
<latitude type="Normal"><threebytes>4553932</threebytes></latitude>
</CurrentCoordinate></CurrentLocation></Report></location-info>`, attributes, number)
}

// sendReport sends a numbered report, whose Call-ID is its number too.
func sendReport(peer *siptest.Peer, server, user string, number int) {
	peer.Send(server, head("MESSAGE", user, strconv.Itoa(number), locationType), numberedReport(number, ""))
}

var longitudeCode = regexp.MustCompile(`<longitude[^>]*><threebytes>(\d+)<`)

// numbersIn returns the numbers of the reports in a message.
func numbersIn(m *siptest.Message) []int {
	var numbers []int
	for _, match := range longitudeCode.FindAllStringSubmatch(m.Body, -1) {
		number, _ := strconv.Atoi(match[1]) // they are digits
		numbers = append(numbers, number)
	}
	return numbers
}
