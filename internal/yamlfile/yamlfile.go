// Package yamlfile reads a role's configuration file strictly, with errors that name the line and the key.
package yamlfile

import (
	"bytes"
	"encoding"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Validator is a struct that checks itself once it is filled, so that its error gets the line where it starts.
type Validator interface {
	Validate() error
}

// Read fills the struct from the file, by its yaml tags. Fields whose keys are absent keep their values.
func Read[T any](path string, into *T) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return parse(path, data, into)
}

func parse[T any](path string, data []byte, into *T) error {
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	var document yaml.Node
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return fmt.Errorf("%s: the file is empty", path)
	} else if err != nil {
		return fmt.Errorf("%s:%s", path, explainSyntax(data, err))
	}
	if !atEnd(decoder) {
		return fmt.Errorf("%s: a second document follows \"---\", and only one is read", path)
	}
	if err := decode(document.Content[0], "", reflect.ValueOf(into).Elem()); err != nil {
		return fmt.Errorf("%s:%w", path, err)
	}
	return nil
}

// atEnd reports whether only empty documents are left.
func atEnd(decoder *yaml.Decoder) bool {
	for {
		var next yaml.Node
		if err := decoder.Decode(&next); err != nil || next.Content[0].Tag != "!!null" {
			return errors.Is(err, io.EOF)
		}
	}
}

func errorAt(n *yaml.Node, key string, err error) error {
	if key == "" {
		return fmt.Errorf("%d: %w", n.Line, err)
	}
	return fmt.Errorf("%d: %s: %w", n.Line, key, err)
}

func decode(n *yaml.Node, key string, v reflect.Value) error {
	if n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	_, isText := v.Addr().Interface().(encoding.TextUnmarshaler)
	switch {
	case v.Kind() == reflect.Slice:
		return decodeList(n, key, v)
	case n.Tag == "!!null":
		return nil
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return decode(n, key, v.Elem())
	case v.Kind() == reflect.Struct && !isText:
		return decodeStruct(n, key, v)
	case n.Kind != yaml.ScalarNode:
		return errorAt(n, key, errors.New("must be a single value"))
	}
	if err := decodeScalar(n, v); err != nil {
		return errorAt(n, key, err)
	}
	return nil
}

// decodeList takes a single value as a list of one. A key with no value is an empty list, which is not an absent one.
func decodeList(n *yaml.Node, key string, v reflect.Value) error {
	items := []*yaml.Node{n}
	if n.Kind == yaml.SequenceNode || n.Tag == "!!null" {
		items = n.Content
	}
	v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	for i, item := range items {
		if item.Tag == "!!null" || item.Kind == yaml.ScalarNode && item.Value == "" {
			return errorAt(item, key, errors.New("an item is empty"))
		}
		if err := decode(item, key, v.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func decodeStruct(n *yaml.Node, key string, v reflect.Value) error {
	var names []string
	fields := map[string][]int{}
	for _, field := range reflect.VisibleFields(v.Type()) {
		if name := field.Tag.Get("yaml"); name != "" && name != "-" {
			names, fields[name] = append(names, name), field.Index
		}
	}
	known := strings.Join(names, ", ")
	if n.Kind != yaml.MappingNode {
		return errorAt(n, key, errors.New("must be a mapping, with keys from: "+known))
	}
	var seen []string
	for pair := range slices.Chunk(n.Content, 2) {
		name := pair[0].Value
		if fields[name] == nil {
			return errorAt(pair[0], key, fmt.Errorf("unknown key %q; the keys here are: %s", name, known))
		}
		if slices.Contains(seen, name) {
			return errorAt(pair[0], key, fmt.Errorf("key %q is given twice", name))
		}
		seen = append(seen, name)
		if err := decode(pair[1], strings.TrimPrefix(key+"."+name, "."), v.FieldByIndex(fields[name])); err != nil {
			return err
		}
	}
	// The whole file's faults have no one line, so its caller checks it.
	if validator, ok := v.Addr().Interface().(Validator); ok && key != "" {
		if err := validator.Validate(); err != nil {
			return errorAt(n, key, err)
		}
	}
	return nil
}
