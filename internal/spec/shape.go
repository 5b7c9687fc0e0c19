package spec

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

var ownPackage = reflect.TypeFor[v1alpha1.InversionRun]().PkgPath()

// checkShape compares decoded YAML with the API's types. Unlike the JSON decoder, it notices
// required fields that are missing, and it gives the whole path of a fault, list indices included.
func checkShape(path string, value any, t reflect.Type) error {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.PkgPath() != "" && t.PkgPath() != ownPackage {
		return nil // Kubernetes' own types are left to the decoder
	}
	want := ""
	switch t.Kind() {
	case reflect.Struct:
		if object, ok := value.(map[string]any); ok {
			return checkObject(path, object, t)
		}
		want = "a mapping of fields"
	case reflect.Slice:
		if list, ok := value.([]any); ok {
			for k, item := range list {
				if err := checkShape(fmt.Sprintf("%s[%d]", path, k), item, t.Elem()); err != nil {
					return err
				}
			}
			return nil
		}
		want = "a list"
	case reflect.Float64:
		if !is[float64](value) && !is[int64](value) {
			want = "a plain number with a decimal point, without a unit or quotes"
		}
	case reflect.Int32, reflect.Int64:
		if n, ok := value.(int64); !ok || (t.Kind() == reflect.Int32 && (n > math.MaxInt32 || n < math.MinInt32)) {
			want = fmt.Sprintf("a whole number of at most %d bits", t.Bits())
		}
	case reflect.String:
		if !is[string](value) {
			want = "text (quote it if it looks like a number or like yes or no)"
		}
	case reflect.Bool:
		if !is[bool](value) {
			want = "true or false"
		}
	default:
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

func checkObject(path string, object map[string]any, t reflect.Type) error {
	var names []string
	fields := map[string]reflect.StructField{}
	for _, field := range reflect.VisibleFields(t) {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" {
			names, fields[name] = append(names, name), field
		}
	}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		if _, known := fields[key]; !known {
			return fmt.Errorf("%s.%s: unknown field; %s has %s", path, key, path, strings.Join(names, ", "))
		}
	}
	for _, name := range names {
		optional := strings.Contains(fields[name].Tag.Get("json"), ",omit")
		if value := object[name]; value != nil || !optional {
			if err := checkShape(path+"."+name, value, fields[name].Type); err != nil {
				return err
			}
		}
	}
	return nil
}
