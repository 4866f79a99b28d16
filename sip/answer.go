package sip

import (
	"bytes"
	"strconv"
)

// localTag follows from the request, so an answer that is sent again has the same tag.
func (in *Incoming) localTag() string {
	if tag, ok := parameter(in.Header.Get("To"), "tag"); ok {
		return tag
	}
	return string(in.appendOwnTag(nil))
}

func (in *Incoming) appendOwnTag(out []byte) []byte {
	return strconv.AppendUint(out, in.key.request[0]^in.key.via, 36)
}

func (in *Incoming) write(a *answer) {
	buffer := messageBuffers.Get().(*[messageBuffer]byte)
	defer messageBuffers.Put(buffer)
	data := in.appendAnswer(buffer[:0], a)
	// A peer that has stopped sending may or may not still read, so it gets the answer both ways.
	ended := in.admitted && in.flow.connection != nil && !in.flow.connection.usable()
	if err := in.replyTo.post(data); err != nil {
		in.endpoint.log.Debug().Err(err).Stringer("peer", in.flow.source()).Msg("cannot send an answer")
	}
	if ended {
		in.answerAnew(bytes.Clone(data))
	}
}

// appendAnswer follows RFC 3261 8.2.6.
func (in *Incoming) appendAnswer(out []byte, a *answer) []byte {
	if a.status == StatusOK {
		out = append(out, "SIP/2.0 200 OK\r\n"...)
	} else {
		out = appendLine(out, "SIP/2.0 ", a.status.String())
	}
	for i, value := range in.vias {
		if i == 0 && in.top.text != "" {
			out = append(in.top.appendStamped(append(out, "Via: "...), in.flow.remote), "\r\n"...)
		} else {
			out = appendLine(out, "Via: ", value)
		}
	}
	for _, name := range []string{"From", "To", "Call-ID", "CSeq"} {
		value := in.Header.Get(name)
		if value == "" {
			continue
		}
		out = appendText(append(append(out, name...), ": "...), value)
		if name == "To" {
			if _, tagged := parameter(value, "tag"); !tagged {
				out = in.appendOwnTag(append(out, ";tag="...))
			}
		}
		out = append(out, "\r\n"...)
	}
	return appendRest(in.appendChargingVector(out), a.header, Body{})
}
