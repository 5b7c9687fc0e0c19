package spec

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// checkShape compares decoded YAML with a schema. Unlike the JSON decoder, it notices
// required fields that are missing, and it gives the whole path of a fault, list indices included.
func (s *schema) checkShape(path string, value any) error {
	want := ""
	switch s.Type {
	case "object":
		if object, ok := value.(map[string]any); ok {
			return s.checkObject(path, object)
		}
		want = "a mapping of fields"
	case "array":
		if list, ok := value.([]any); ok {
			return s.checkList(path, list)
		}
		want = "a list"
	case "number":
		if !is[float64](value) && !is[int64](value) {
			want = "a plain number with a decimal point, without a unit or quotes"
		}
	case "integer":
		if n, ok := value.(int64); !ok || (s.Format == "int32" && (n > math.MaxInt32 || n < math.MinInt32)) {
			want = fmt.Sprintf("a whole number of at most %s bits", strings.TrimPrefix(s.Format, "int"))
		}
	case "string":
		if !is[string](value) {
			want = "text (quote it if it looks like a number or like yes or no)"
		}
	case "boolean":
		if !is[bool](value) {
			want = "true or false"
		}
	}
	switch {
	case want == "":
		return nil
	case value == nil:
		return fmt.Errorf("%s: is required, and must be %s", path, want)
	}
	return fmt.Errorf("%s: must be %s, not %.60q", path, want, fmt.Sprint(value))
}

func is[T any](value any) bool {
	_, ok := value.(T)
	return ok
}

func (s *schema) checkList(path string, list []any) error {
	// Once decoded, an empty list reads as one that was left out, which for these would change the run.
	if len(list) == 0 && s.MinItems > 0 && (s.MinItems == s.MaxItems || s.Default != nil) {
		return fmt.Errorf("%s: cannot be empty", path)
	}
	for k, item := range list {
		if err := s.Items.checkShape(fmt.Sprintf("%s[%d]", path, k), item); err != nil {
			return err
		}
	}
	return nil
}

func (s *schema) checkObject(path string, object map[string]any) error {
	if s.Properties == nil {
		return nil // a map, such as of labels
	}
	names := s.fields()
	for _, key := range slices.Sorted(maps.Keys(object)) {
		if s.Properties[key] == nil {
			return fmt.Errorf("%s.%s: unknown field; %s has %s", path, key, path, strings.Join(names, ", "))
		}
	}
	for _, name := range names {
		if value := object[name]; value != nil || slices.Contains(s.Required, name) {
			if err := s.Properties[name].checkShape(path+"."+name, value); err != nil {
				return err
			}
		}
	}
	return nil
}
