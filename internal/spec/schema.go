package spec

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// schema is the part of the CRD's OpenAPI schema that describes a field. The API server's own packages for
// defaults and validation would bring CEL and much of the server into the solver, and word their errors for programmers.
type schema struct {
	Type, Format string // no type leaves the field to the JSON decoder
	Default      any
	Enum         []any

	Minimum, Maximum                   *float64
	ExclusiveMinimum, ExclusiveMaximum bool

	Items              *schema
	MinItems, MaxItems int

	Properties map[string]*schema
	Required   []string
}

var (
	//go:embed gen_schema.json
	specSchemaText []byte
	//go:embed gen_campaign_schema.json
	campaignSchemaText []byte

	specSchema, campaignSchema = lazySchema(specSchemaText), lazySchema(campaignSchemaText)
)

func lazySchema(text []byte) func() *schema {
	return sync.OnceValue(func() (s *schema) {
		if err := decodeExactly(text, &s); err != nil {
			panic(err) // hack/specgen wrote it
		}
		return s
	})
}

// decodeExactly keeps each number's text, so that encoding it again loses no bit.
func decodeExactly(text []byte, value any) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	return decoder.Decode(value)
}

// fields lists an object's fields, the required ones first.
func (s *schema) fields() []string {
	optional := slices.DeleteFunc(slices.Sorted(maps.Keys(s.Properties)), func(name string) bool { return slices.Contains(s.Required, name) })
	return slices.Concat(s.Required, optional)
}

// withDefaults returns a spec as the API server would store it, or the first field that is beyond its limits.
// It leaves out what only a cluster reads.
func withDefaults(given v1alpha1.InversionRunSpec) (*v1alpha1.InversionRunSpec, error) {
	given.Execution, given.Storage, given.Inputs, given.ObjectStore = v1alpha1.Execution{}, v1alpha1.Storage{}, nil, nil
	var tree any
	text, err := json.Marshal(given)
	if err != nil {
		return nil, err
	}
	if err := decodeExactly(text, &tree); err != nil {
		return nil, err
	}
	if err := specSchema().complete("", tree); err != nil {
		return nil, err
	}
	if text, err = json.Marshal(tree); err != nil {
		return nil, err
	}
	completed := &v1alpha1.InversionRunSpec{}
	return completed, json.Unmarshal(text, completed)
}

// complete adds the defaults to a value of the right shape, and checks its limits.
func (s *schema) complete(field string, value any) error {
	if cause := s.beyondLimits(value); cause != "" {
		return problem.Invalid(field, "%s", cause)
	}
	switch value := value.(type) {
	case map[string]any:
		for _, name := range s.fields() {
			property, inner := s.Properties[name], strings.TrimPrefix(field+"."+name, ".")
			if value[name] == nil {
				value[name] = property.Default
				if object, ok := property.Default.(map[string]any); ok {
					value[name] = maps.Clone(object) // it is about to get defaults of its own
				}
			}
			if value[name] == nil && slices.Contains(s.Required, name) {
				return problem.Invalid(inner, "is required")
			}
			if err := property.complete(inner, value[name]); err != nil {
				return err
			}
		}
	case []any:
		for k, item := range value {
			if err := s.Items.complete(fmt.Sprintf("%s[%d]", field, k), item); err != nil {
				return err
			}
		}
	}
	return nil
}

// beyondLimits says what is wrong with a value, if anything.
func (s *schema) beyondLimits(value any) (cause string) {
	if value != nil && s.Enum != nil && !slices.Contains(s.Enum, value) {
		return fmt.Sprintf("must be one of %v, not %q", s.Enum, value)
	}
	switch value := value.(type) {
	case []any:
		switch count := len(value); {
		case count >= s.MinItems && (s.MaxItems == 0 || count <= s.MaxItems):
		case s.MinItems == s.MaxItems:
			return fmt.Sprintf("must have %d numbers, not %d; decimals take a point, not a comma", s.MinItems, count)
		case count < s.MinItems:
			return fmt.Sprintf("has %d entries, and needs at least %d", count, s.MinItems)
		default:
			return fmt.Sprintf("may have at most %d entries, not %d", s.MaxItems, count)
		}
	case json.Number:
		number, _ := value.Float64() // it was a Go number
		low, high := ptr.Deref(s.Minimum, math.Inf(-1)), ptr.Deref(s.Maximum, math.Inf(1))
		switch {
		case s.ExclusiveMinimum && low == 0 && number <= 0:
			return fmt.Sprintf("must be positive, not %g", number)
		case s.ExclusiveMinimum && number == low:
			return fmt.Sprintf("must be above %g", low)
		case s.ExclusiveMaximum && number == high:
			return fmt.Sprintf("must be below %g", high)
		case number < low && s.Maximum == nil:
			return fmt.Sprintf("must be at least %g, not %g", low, number)
		case number < low || number > high:
			return fmt.Sprintf("must be from %g to %g, not %g", low, high, number)
		}
	}
	return ""
}
