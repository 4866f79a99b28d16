package xmlschema

import "github.com/beevik/etree"

// scope holds the namespaces that are declared at one point of a walk: by prefix, innermost last.
type scope map[string][]string

func (s scope) enter(e *etree.Element) {
	for _, attr := range e.Attr {
		if prefix, ok := declaredPrefix(attr); ok {
			s[prefix] = append(s[prefix], attr.Value)
		}
	}
}

func (s scope) leave(e *etree.Element) {
	for _, attr := range e.Attr {
		if prefix, ok := declaredPrefix(attr); ok {
			s[prefix] = s[prefix][:len(s[prefix])-1]
		}
	}
}

func (s scope) resolve(prefix string) string {
	if declared := s[prefix]; len(declared) > 0 {
		return declared[len(declared)-1]
	}
	return ""
}

// declaredPrefix returns the prefix that an attribute declares, which is "" for the default namespace.
func declaredPrefix(attr etree.Attr) (string, bool) {
	if attr.Space == "xmlns" {
		return attr.Key, true
	}
	return "", attr.Space == "" && attr.Key == "xmlns"
}
