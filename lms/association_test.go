package lms

import (
	"strings"
	"testing"
)

const (
	number = "tel:+15550107"
	engine = "sip:engine-7@mc.example.org"
	barred = "sip:001010000000007@ims.example.org"
)

// registers sends a third-party REGISTER with the client's request and the core's 200.
func (c *scscf) registers(identity string, token body, associated ...string) {
	c.rig.t.Helper()
	answer := "SIP/2.0 200 OK\r\nP-Associated-URI: <" + strings.Join(associated, ">, <") + ">\r\nContent-Length: 0\r\n\r\n"
	c.tells(200, uri(identity), 600, multipart(innerRegister(uri(identity), identity, 600, token), body{"message/sip", answer}))
}

func TestEveryAssociatedIdentityIsTheUsers(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	early := r.agent("chief").subscribe(subscribeTo(0, engine))
	early.told("engine-7 ok")
	r.agent(number).ask(404, "MESSAGE", report(at(1)))

	c.registers("ben", body{}, uri("ben"), engine, number)
	c.as("ben").configured()
	r.agent(number).send(report(at(2)))
	early.told("engine-7 2")
	r.agent(engine).send(report(about(number), at(3)))
	early.told("engine-7 3")
	r.holds("ben", "ben 3")
	r.holds(number, number+" 3")

	r.crash(c.file)
	c.tells(200, uri("ben"), 600, innerRegister(uri("ben"), "ben", 600, body{}))
	r.agent(number).send(report(at(4)))
	r.holds("ben", "ben 4")

	late := r.agent("desk").subscribe(subscribeTo(0, number))
	late.told(number+" ok", number+" 4")
	c.tells(200, uri("ben"), 0, body{})
	late.told(number+" refused", "terminated;reason=rejected")
	r.agent(number).ask(404, "MESSAGE", report(at(5)))
}

func TestAssociatedIdentitiesFollowTheToken(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	c.registers(radioA, c.tokenOf("dora"), radioA, number)
	r.agent(number).send(report(at(1)))
	c.registers(radioA, c.tokenOf("ben"), radioA, number)
	r.agent(number).send(report(at(2)))
	r.holds("dora", "dora 1")
	r.holds("ben", "ben 2")
}

func TestTheUserMayBeAmongTheAssociatedIdentities(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	c.tells(200, barred, 600, body{})
	c.registers(barred, body{}, number, uri("ben"))
	has(t, c.as("ben").configured().Start, uri("ben"))
	r.agent(barred).send(report(at(1)))
	r.holds("ben", "ben 1")
	c.tells(200, barred, 0, body{})
	r.agent(number).ask(404, "MESSAGE", report(at(2)))
}

func TestACoreCannotGiveAwayAnothersIdentity(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", `users: [{identity: "sip:ben@mc.example.org"}, {identity: "sip:cleo@mc.example.org"}]`)
	c.registers("ben", body{}, uri("cleo"), uri("mcs"), number)
	c.registers("ana", body{}, number)
	r.agent(number).ask(404, "MESSAGE", report(at(1)))
	r.agent("mcs").ask(403, "MESSAGE", report(at(2)))
	r.agent("cleo").send(report(at(3)))
	r.holds("cleo", "cleo 3")
}

// Kamailio's S-CSCF names the identities in the third-party REGISTER itself, and encloses its 200 in one of its own.
func TestAssociatedIdentitiesAsKamailioTellsThem(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	associated := "P-Associated-URI: <" + radioA + ">, <" + radioB + ", " + number + ">"
	c.tells(200, radioA, 600, innerRegister(radioA, "radio", 600, c.tokenOf("dora")), associated)
	c.tells(200, radioA, 600, body{"message/sip", "SIP/2.0 200 OK\r\nCall-ID: call-radio\r\nContent-Length: 0\r\n\r\n"}, associated)
	r.agent(number).send(report(at(1)))
	r.agent(radioB).send(report(at(2)))
	r.holds("dora", "dora 2")
	r.until("there is one contact", func(s *Server) bool { return logonsAt(s, radioA).ContactCount(s.rt) == 1 })
}

func TestAUserWhoHasLoggedOnIsNobodyElsesIdentity(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	c.registers("ben", body{}, uri("ben"), uri("dora"))
	r.agent("ben").send(report(at(1)))
	desk := r.agent("desk").subscribe(subscribeTo(0, "dora"))
	desk.told("dora ok", "dora 1")
	c.registers(radioA, c.tokenOf("dora"), radioA)
	r.agent("ben").send(report(at(2)))
	r.agent(radioA).send(report(at(3)))
	desk.told("dora 3")
}

func TestRadiosThatShareAnIdentityStayApart(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	c.registers(radioA, c.tokenOf("dora"), radioA, engine)
	c.registers(radioB, c.tokenOf("ben"), radioB, engine)
	c.registers(radioA, body{}, radioA, engine)
	r.agent(radioA).send(report(at(1)))
	r.agent(radioB).send(report(at(2)))
	r.holds("dora", "dora 1")
	r.holds("ben", "ben 2")
}
