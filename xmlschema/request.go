package xmlschema

import "strconv"

// Request is a location information request (TS 23.280 10.9.2.3). The standard names its targets in a
// [ResourceLists] or an [Info] beside it, so Targets may be empty.
type Request struct {
	Service   Service
	ID        RequestID // some peers send none
	Refresh   bool      // a stored location will not do
	Requester User
	Targets   Targets
	Filter    *AreaFilter
}

// AreaFilter asks for a report only from inside, or only from outside, the area of a configured trigger.
type AreaFilter struct {
	Area   TriggerID
	Inside bool
}

// MediaType returns the location type of the request's service.
func (r *Request) MediaType() MediaType { return r.Service.LocationMediaType() }

func readRequest(n node, service Service) *Request {
	r := &Request{
		Service:   service,
		ID:        RequestID(n.attr("RequestId").short()),
		Refresh:   n.attr("refresh").boolean(),
		Requester: readUser(n.child("requester")),
		Targets:   readTargets(n),
	}
	if !n.attr("RequestId").present {
		n.deviate("attribute RequestId is missing")
	}
	if filter := n.ext("LocationFilter"); filter.present() {
		inside := filter.child("AreaIn").content()
		r.Filter = &AreaFilter{
			Area:   TriggerID(filter.child("AreaIdentifier").content().short()),
			Inside: !inside.present || inside.boolean(),
		}
	}
	return r
}

func (r *Request) write(w *writer) { w.locationInfo(r.Service, func() { r.writeFlow(w) }) }

func (r *Request) writeFlow(w *writer) {
	w.require(need("Request", "attribute RequestId", r.ID))
	if w.release == Release17 {
		w.require(r.fitsRelease17())
	}
	w.element("Request", func() {
		w.attr("RequestId", string(r.ID))
		w.attr("refresh", ifTrue(r.Refresh))
		r.Requester.write(w, "requester")
		r.Targets.write(w)
		if r.Filter != nil {
			w.anyExt(func() { r.Filter.write(w) })
		}
	})
}

// fitsRelease17 says what a Request would lose in Rel-17, where it has its ID and nothing else.
func (r *Request) fitsRelease17() error {
	const place, noRoom = "Request", "Rel-17 has no room for "
	return first(
		unless(!r.Refresh, place, noRoom+"refresh"),
		unless(r.Filter == nil, place, noRoom+"an area filter"),
		unless(r.Requester.ID == "", place, noRoom+"the requester"),
		unless(r.Targets.Len() == 0, place, noRoom+"a target's UE label, or a functional alias beside other targets"),
	)
}

func (f *AreaFilter) write(w *writer) {
	w.element("LocationFilter", func() {
		w.leaf("AreaIdentifier", string(f.Area))
		w.leaf("AreaIn", strconv.FormatBool(f.Inside))
	})
}

func (r *Request) validate() error {
	if r.Filter != nil && r.Filter.Area == "" {
		return missing("LocationFilter", "AreaIdentifier")
	}
	return first(r.Service.validate(), r.Requester.validate("Request"), r.Targets.validate())
}
