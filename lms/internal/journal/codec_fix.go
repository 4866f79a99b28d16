package journal

import (
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// The field numbers here and in codec_location.go are the stored format. A number is never given a new meaning.

func appendDevices(e encoder, devices []Device) []byte {
	for _, device := range devices {
		e.nested(1, func() {
			e.text(1, string(device.ID))
			if device.Position != nil {
				e.nested(2, func() { e.fix(device.Position) })
			}
			if device.Later != nil {
				e.nested(3, func() { e.fix(device.Later) })
			}
			e.time(4, device.Heard)
			e.number(5, uint64(device.Service))
			e.destination(6, device.Source)
		})
	}
	return e
}

func decodeDevices(value []byte) (devices []Device, err error) {
	for list := (decoder{data: value, err: &err}); list.next(); {
		var device Device
		for d := list.nested(); d.next(); {
			switch d.field {
			case 1:
				device.ID = DeviceID(d.bytes)
			case 2:
				device.Position = d.nested().fix()
			case 3:
				device.Later = d.nested().fix()
			case 4:
				device.Heard = d.time()
			case 5:
				device.Service = xmlschema.Service(d.number)
			case 6:
				device.Source = d.destination()
			}
		}
		devices = append(devices, device)
	}
	return devices, err
}

// destination leaves out the connection, which does not outlive the process.
func (e *encoder) destination(f field, to sip.Destination) {
	if !to.Address.IsZero() {
		e.nested(f, func() { *e, _ = to.Address.AppendText(*e) })
	}
}

func (d *decoder) destination() (to sip.Destination) {
	if err := to.Address.UnmarshalText(d.bytes); err != nil {
		*d.err = err
	}
	return to
}

func (e *encoder) fix(f *Fix) {
	e.number(1, uint64(f.Seq))
	e.text(2, string(f.User))
	e.text(3, string(f.Device))
	e.text(4, string(f.Binding))
	e.destination(5, f.Source)
	e.time(6, f.Received)
	e.time(7, f.Claimed)
	e.nested(8, func() { e.report(&f.Report) })
	e.flag(9, f.Recovered)
	e.number(10, f.Request)
}

func (d *decoder) fix() *Fix {
	f := &Fix{}
	for d.next() {
		switch d.field {
		case 1:
			f.Seq = Seq(d.number)
		case 2:
			f.User = sip.Identity(d.bytes)
		case 3:
			f.Device = DeviceID(d.bytes)
		case 4:
			f.Binding = DeviceID(d.bytes)
		case 5:
			f.Source = d.destination()
		case 6:
			f.Received = d.time()
		case 7:
			f.Claimed = d.time()
		case 8:
			d.nested().report(&f.Report)
		case 9:
			f.Recovered = true
		case 10:
			f.Request = d.number
		}
	}
	return f
}

func (e *encoder) report(r *xmlschema.Report) {
	e.number(1, uint64(r.Service))
	e.text(2, string(r.ID))
	e.flag(3, r.Emergency)
	texts(e, 4, r.Triggers)
	e.text(5, string(r.User))
	for _, user := range r.Reporter.Users {
		e.pair(6, string(user.ID), string(user.Alias))
	}
	texts(e, 7, r.Reporter.Groups)
	e.text(8, string(r.Reporter.Label))
	e.pair(9, string(r.Requester.ID), string(r.Requester.Alias))
	texts(e, 10, r.Affiliation)
	e.nested(11, func() { e.location(&r.Location) })
	for i := range r.Earlier {
		e.nested(12, func() { e.location(&r.Earlier[i]) })
	}
	e.flag(13, r.History)
}

func (d *decoder) report(r *xmlschema.Report) {
	for d.next() {
		switch d.field {
		case 1:
			r.Service = xmlschema.Service(d.number)
		case 2:
			r.ID = xmlschema.RequestID(d.bytes)
		case 3:
			r.Emergency = true
		case 4:
			r.Triggers = append(r.Triggers, xmlschema.TriggerID(d.bytes))
		case 5:
			r.User = xmlschema.URI(d.bytes)
		case 6:
			r.Reporter.Users = append(r.Reporter.Users, d.user())
		case 7:
			r.Reporter.Groups = append(r.Reporter.Groups, xmlschema.URI(d.bytes))
		case 8:
			r.Reporter.Label = xmlschema.Label(d.bytes)
		case 9:
			r.Requester = d.user()
		case 10:
			r.Affiliation = append(r.Affiliation, xmlschema.URI(d.bytes))
		case 11:
			r.Location = d.nested().location()
		case 12:
			r.Earlier = append(r.Earlier, d.nested().location())
		case 13:
			r.History = true
		}
	}
}

func (d *decoder) user() xmlschema.User {
	id, alias := d.pair()
	return xmlschema.User{ID: xmlschema.URI(id), Alias: xmlschema.URI(alias)}
}
