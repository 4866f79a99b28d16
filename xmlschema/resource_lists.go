package xmlschema

// ResourceLists is an RFC 4826 list of users and groups. Nested lists are read as one, and references are not followed.
type ResourceLists struct {
	URIs []URI
}

// MediaType returns MediaTypeResourceLists.
func (*ResourceLists) MediaType() MediaType { return MediaTypeResourceLists }

func readResourceLists(n node) Document {
	for entry := range n.all("entry") {
		entry.deviate("belongs in list")
	}
	return &ResourceLists{distinct(readEntries(n))}
}

func readEntries(n node) []URI {
	uris := collect(n, "entry", func(entry node) URI { return entry.attr("uri").required().uri() })
	for list := range n.all("list") {
		uris = append(uris, readEntries(list)...)
	}
	return uris
}

func (r *ResourceLists) write(w *writer) {
	w.root("resource-lists", namespaceLists, func() {
		w.element("list", func() {
			for _, uri := range distinct(r.URIs) {
				w.element("entry", func() { w.attr("uri", string(uri)) })
			}
		})
	})
}

func (r *ResourceLists) validate() error {
	return first(atMost("resource-lists", "targets", len(r.URIs), maxTargets), validateIDs("resource-lists", r.URIs))
}
