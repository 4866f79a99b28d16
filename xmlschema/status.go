package xmlschema

// Result is what became of one target.
type Result string

// The results.
const (
	ResultOK Result = "ok"
	// ResultRefused covers forbidden and unknown alike, so that it tells nothing about who exists.
	ResultRefused     Result = "refused"
	ResultPending     Result = "pending"
	ResultUnreachable Result = "unreachable"
	ResultTimeout     Result = "timeout"
)

var results = []Result{ResultOK, ResultRefused, ResultPending, ResultUnreachable, ResultTimeout}

// Status is the result for one target.
type Status struct {
	Target URI
	Result Result
}

func readStatus(n node) Status {
	return Status{n.attr("target").required().uri(), oneOf(n.attr("result").required(), results...)}
}

func (s Status) write(w *writer) {
	w.own("status", func() {
		w.attr("target", string(s.Target))
		w.attr("result", string(s.Result))
	})
}

func (s Status) validate() error {
	return first(need("status", "target", s.Target), among("status", "result", s.Result, results...))
}

// Exchange opens each MESSAGE flow of the project's namespace.
type Exchange struct {
	profile
	ID        RequestID // chosen by the requester, and repeated by every answer
	Requester User      // a client may leave it out: it is then the authenticated sender
}

func readExchange(n node) Exchange {
	return Exchange{ID: RequestID(n.attr("id").short()), Requester: readUser(n.child("requester"))}
}

// writeRoot writes the root element. Attributes and children come apart, since the requester stands between them.
func (e Exchange) writeRoot(w *writer, name string, attributes, children func()) {
	w.root(name, namespaceOwn, func() {
		w.attr("id", string(e.ID))
		attributes()
		e.Requester.write(w, "requester")
		children()
	})
}

func (e Exchange) validateRoot(place string) error {
	return first(need(place, "attribute id", e.ID), e.Requester.validate(place))
}

func (e Exchange) writeStatuses(w *writer, name string, statuses []Status) {
	e.writeRoot(w, name, nothing, func() {
		for _, status := range statuses {
			status.write(w)
		}
	})
}

// Outcome lists the targets of a request that gave no answer, and why. It is the last answer to the request.
type Outcome struct {
	Exchange
	Statuses []Status
}

func readOutcome(n node) Document {
	return &Outcome{readExchange(n), collect(n, "status", readStatus)}
}

func (o *Outcome) write(w *writer) { o.writeStatuses(w, "outcome", o.Statuses) }

func (o *Outcome) validate() error {
	return first(o.validateRoot("outcome"), each(o.Statuses, Status.validate))
}
