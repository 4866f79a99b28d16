package xmlschema

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// writer appends XML. It builds no tree, since a report is written once for every receiver.
type writer struct {
	out     []byte
	tagOpen bool // the last start tag still lacks its ">"
	err     error
	release Release

	inLocationInfo bool // our own elements then take the prefix x:
	usedPrefix     bool
}

func newWriter(release Release) *writer {
	return &writer{release: release, out: append(make([]byte, 0, 1024), `<?xml version="1.0" encoding="UTF-8"?>`...)}
}

func (w *writer) result() ([]byte, error) {
	if w.err != nil {
		return nil, w.err
	}
	return w.out, nil
}

// require records a fault that Parse forgives and Marshal does not.
func (w *writer) require(err error) {
	if w.err == nil {
		w.err = err
	}
}

func (w *writer) finishTag() {
	if w.tagOpen {
		w.out = append(w.out, '>')
		w.tagOpen = false
	}
}

// element writes a start tag, then the attributes and children that content writes, then the end tag.
func (w *writer) element(name string, content func()) {
	w.finishTag()
	w.out = append(append(w.out, '<'), name...)
	w.tagOpen = true
	content()
	if w.tagOpen {
		w.out = append(w.out, "/>"...)
		w.tagOpen = false
		return
	}
	w.out = append(append(append(w.out, "</"...), name...), '>')
}

// unlessEmpty is element, but writes nothing if content writes nothing.
func (w *writer) unlessEmpty(name string, content func()) {
	length, tagOpen, empty := len(w.out), w.tagOpen, false
	w.element(name, func() {
		before := len(w.out)
		content()
		empty = len(w.out) == before
	})
	if empty {
		w.out, w.tagOpen = w.out[:length], tagOpen
	}
}

func (w *writer) anyExt(content func()) { w.unlessEmpty("anyExt", content) }

// root writes an element that declares the default namespace.
func (w *writer) root(name, namespace string, content func()) {
	w.element(name, func() {
		w.attr("xmlns", namespace)
		content()
	})
}

// locationInfo writes the 3GPP root, and declares our prefix only if content used it.
func (w *writer) locationInfo(service Service, content func()) {
	w.root("location-info", service.names().locationNamespace, func() {
		declareAt := len(w.out)
		w.inLocationInfo, w.usedPrefix = true, false
		content()
		if w.usedPrefix {
			w.out = slices.Insert(w.out, declareAt, []byte(` xmlns:x="`+namespaceOwn+`"`)...)
		}
		w.inLocationInfo = false
	})
}

// own writes an element of the project's namespace.
func (w *writer) own(name string, content func()) {
	if w.inLocationInfo {
		name, w.usedPrefix = "x:"+name, true
	}
	w.element(name, content)
}

func nothing() {}

// attr leaves out an empty attribute.
func (w *writer) attr(name, text string) {
	if text != "" {
		w.requireReadable(name, text)
		w.unboundedAttr(name, text)
	}
}

func (w *writer) unboundedAttr(name, text string) {
	w.out = append(append(append(w.out, ' '), name...), `="`...)
	w.escape(name, text)
	w.out = append(w.out, '"')
}

func (w *writer) text(text string) {
	w.requireReadable("text", text)
	w.unboundedText(text)
}

func (w *writer) unboundedText(text string) {
	w.finishTag()
	w.escape("text", text)
}

// requireReadable refuses a value that Parse would refuse, or would take for absent.
func (w *writer) requireReadable(place, text string) {
	w.require(atMost(place, "bytes", len(text), maxText))
	w.require(unless(strings.TrimSpace(text) != "", place, "is only white space"))
}

// leaf leaves out an element without text.
func (w *writer) leaf(name, text string) {
	if text != "" {
		w.element(name, func() { w.text(text) })
	}
}

// wrapped writes a value in the form that TS 24.379 gives to whatever may be encrypted.
func (w *writer) wrapped(name, wrapper, text string) {
	if text != "" {
		w.element(name, func() {
			w.attr("type", "Normal")
			w.wrapper(wrapper, text)
		})
	}
}

// wrapper writes the element around a value. A broadcast area shares its type with a trigger, and so needs a TriggerId.
func (w *writer) wrapper(name, text string) {
	w.element(name, func() {
		if name == "SaId" || name == "MbsfnAreaId" || name == "NR5GMbsfsaAreaId" {
			w.unboundedAttr("TriggerId", "")
		}
		w.text(text)
	})
}

func needsCare(b byte) bool {
	return b < ' ' || b >= utf8.RuneSelf || b == '<' || b == '>' || b == '&' || b == '"'
}

func (w *writer) escape(place, text string) {
	if !slices.ContainsFunc([]byte(text), needsCare) {
		w.out = append(w.out, text...)
		return
	}
	if !utf8.ValidString(text) {
		w.require(invalid(place, "is not UTF-8"))
	}
	for _, r := range text {
		switch {
		case r == '<':
			w.out = append(w.out, "&lt;"...)
		case r == '>':
			w.out = append(w.out, "&gt;"...)
		case r == '&':
			w.out = append(w.out, "&amp;"...)
		case r == '"' && w.tagOpen:
			w.out = append(w.out, "&quot;"...)
		case r == '\t', r == '\n', r == '\r':
			w.out = append(strconv.AppendInt(append(w.out, "&#"...), int64(r), 10), ';')
		case r < ' ', r == 0xFFFE, r == 0xFFFF:
			w.require(invalid(place, "holds a character that XML cannot carry"))
		default:
			w.out = utf8.AppendRune(w.out, r)
		}
	}
}
