package xmlschema

import "slices"

type (
	// URI is an MC service ID, a group ID or a functional alias, as the document spells it.
	URI string
	// Label is the MC service UE label: the generic name of one device.
	Label string
	// RequestID ties the answers of a flow to its request.
	RequestID string
)

// User is an MC service ID with the functional alias that corresponds to it. The zero value is absent.
type User struct {
	ID    URI
	Alias URI
}

func readUser(n node) User { return User{n.attr("id").required().uri(), n.attr("alias").uri()} }
func readID(n node) URI    { return n.attr("id").required().uri() }

func (u User) write(w *writer, name string) {
	if u.ID != "" {
		w.own(name, func() {
			w.attr("id", string(u.ID))
			w.attr("alias", string(u.Alias))
		})
	}
}

func (u User) validate(place string) error {
	return unless(u.ID != "" || u.Alias == "", place, "a functional alias needs its MC service ID")
}

func writeIDs[T ~string](w *writer, name string, ids []T) {
	for _, id := range ids {
		w.own(name, func() { w.attr("id", string(id)) })
	}
}

func validateIDs[T ~string](place string, ids []T) error {
	return each(ids, func(id T) error { return need(place, "an id", id) })
}

// Reporter says whose location a report holds (TS 23.280 10.9.2.2).
type Reporter struct {
	Users  []User // one for each MC service ID and alias of the one reporting user
	Groups []URI  // the targeted groups that the report answers
	Label  Label
}

func readReporter(parent node) Reporter {
	n := parent.child("reporter")
	return Reporter{collect(n, "user", readUser), collect(n, "group", readID), Label(n.attr("label").short())}
}

// ledBy returns the reporter with an ID as its first user, which is where a reader looks for the reporting user.
func (r Reporter) ledBy(id URI) Reporter {
	if id == "" {
		return r
	}
	lead, others := User{ID: id}, r.Users
	if i := slices.IndexFunc(r.Users, func(u User) bool { return u.ID == id }); i >= 0 {
		lead, others = r.Users[i], slices.Concat(r.Users[:i], r.Users[i+1:])
	}
	r.Users = append([]User{lead}, others[:min(len(others), maxRepeats-1)]...)
	return r
}

func (r Reporter) write(w *writer) {
	if len(r.Users) == 0 && len(r.Groups) == 0 && r.Label == "" {
		return
	}
	w.own("reporter", func() {
		w.attr("label", string(r.Label))
		for _, user := range r.Users {
			user.write(w, "user")
		}
		writeIDs(w, "group", r.Groups)
	})
}

func (r Reporter) validate() error {
	return first(
		atMost("reporter", "identities", len(r.Users), maxRepeats),
		each(r.Users, func(u User) error { return need("reporter", "a user's id", u.ID) }),
		atMost("reporter", "groups", len(r.Groups), maxTargets),
		validateIDs("reporter", r.Groups),
	)
}

// validateNamed is for the flows in which the reporter's ID is mandatory.
func (r Reporter) validateNamed(place string) error {
	if len(r.Users) == 0 {
		return missing(place, "the reporter's MC service ID")
	}
	return r.validate()
}

// TargetUser is a user as a target. A label narrows it to one device.
type TargetUser struct {
	ID    URI
	Label Label
}

// Targets is the union of some users, the users affiliated to some groups, and the holders of some aliases.
type Targets struct {
	Users   []TargetUser
	Groups  []URI
	Aliases []URI
}

// Len counts the users, groups and aliases that are named.
func (t Targets) Len() int { return len(t.Users) + len(t.Groups) + len(t.Aliases) }

func readTargets(parent node) Targets {
	var t Targets
	for n := range parent.all("targets") {
		t.Users = append(t.Users, collect(n, "user", readTargetUser)...)
		t.Groups = append(t.Groups, collect(n, "group", readID)...)
		t.Aliases = append(t.Aliases, collect(n, "alias", readID)...)
	}
	return Targets{distinct(t.Users), distinct(t.Groups), distinct(t.Aliases)}
}

func readTargetUser(n node) TargetUser { return TargetUser{readID(n), Label(n.attr("label").short())} }

// distinct returns a copy with the first of each item.
func distinct[T comparable](list []T) []T {
	var kept []T
	seen := make(map[T]bool, len(list))
	for _, item := range list {
		if !seen[item] {
			kept, seen[item] = append(kept, item), true
		}
	}
	return kept
}

func (t Targets) write(w *writer) {
	if t.Len() == 0 {
		return
	}
	w.own("targets", func() {
		for _, user := range distinct(t.Users) {
			w.own("user", func() {
				w.attr("id", string(user.ID))
				w.attr("label", string(user.Label))
			})
		}
		writeIDs(w, "group", distinct(t.Groups))
		writeIDs(w, "alias", distinct(t.Aliases))
	})
}

func (t Targets) validate() error {
	return first(
		atMost("targets", "targets", t.Len(), maxTargets),
		each(t.Users, func(u TargetUser) error { return need("targets", "a user's id", u.ID) }),
		validateIDs("targets", t.Groups),
		validateIDs("targets", t.Aliases),
	)
}

// validateSome is for the flows that must name at least one target.
func (t Targets) validateSome(place string) error {
	if t.Len() == 0 {
		return &fault{ErrNoTarget, place, "no user, group or alias is named"}
	}
	return t.validate()
}

// validateOneUser is for the flows that are about one user.
func (t Targets) validateOneUser(place string) error {
	return first(t.validateSome(place), unless(len(t.Users) == 1 && t.Len() == 1, place, "targets must name one user"))
}
