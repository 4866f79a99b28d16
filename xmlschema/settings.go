package xmlschema

import "math"

// MediaTypeSettings is the type of a Settings document.
const MediaTypeSettings MediaType = "application/poc-settings+xml"

const (
	namespaceSettings    = "urn:oma:params:xml:ns:poc:poc-settings"
	namespaceMCSSettings = "urn:3gpp:mcsSettings:1.0"
)

// Settings is the poc-settings document that a client publishes beside its access token (TS 24.379 7.3.3).
// The answer mode concerns only calls: it is written as automatic, and not read.
type Settings struct {
	Client       ClientID
	ProfileIndex *int // the selected user profile, or nil for none
}

// MediaType returns MediaTypeSettings.
func (*Settings) MediaType() MediaType { return MediaTypeSettings }

func readSettings(root node) Document {
	entity := root.child("entity")
	client := ClientID(entity.attr("id").short())
	if client == "" {
		root.deviate("no entity names the client")
	}
	selected := entity.findFirst("selected-user-profile-index", anywhere)
	index := selected.content()
	if wrapper := selected.child("user-profile-index"); wrapper.present() {
		index = wrapper.content()
	} else if index.text != "" {
		selected.deviate("the value has no user-profile-index wrapper")
	}
	return &Settings{Client: client, ProfileIndex: optional[int](index, 0, math.MaxInt32)}
}

func (s *Settings) write(w *writer) {
	w.require(need("poc-settings", "client ID", s.Client))
	w.root("poc-settings", namespaceSettings, func() {
		w.element("entity", func() {
			w.attr("id", string(s.Client))
			w.element("am-settings", func() { w.leaf("answer-mode", "automatic") })
			if s.ProfileIndex != nil {
				w.root("selected-user-profile-index", namespaceMCSSettings, func() {
					w.leaf("user-profile-index", decimal(*s.ProfileIndex))
				})
			}
		})
	})
}

func (s *Settings) validate() error {
	if s.ProfileIndex == nil {
		return nil
	}
	return inCounts("poc-settings", "the user profile index", *s.ProfileIndex, 0)
}
