package release_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"
)

// object is any mapping of JSON or YAML.
type object = map[string]any

func parse(t *testing.T, text []byte) (o object) {
	t.Helper()
	must(t, yaml.Unmarshal(text, &o))
	return o
}

// addCRD lists the fields of spec and status.
func (o offers) addCRD(t *testing.T, prefix, file string) {
	var crd struct {
		Spec struct {
			Versions []struct {
				Name   string
				Served bool
				Schema struct{ OpenAPIV3Schema object }
			}
		}
	}
	must(t, yaml.Unmarshal(read(t, *tree, "config/crd", file), &crd))
	for _, version := range crd.Spec.Versions {
		if version.Served {
			o.addSchema(prefix+version.Name, version.Schema.OpenAPIV3Schema)
		}
	}
}

func (o offers) addChart(t *testing.T) {
	o.addSchema("chart values", parse(t, read(t, *tree, "charts/terrafwi/values.schema.json")))
	o.addDefaults("chart values", parse(t, read(t, *tree, "charts/terrafwi/values.yaml")))
}

// addSchema lists the types, defaults and limits in a JSON Schema. It cannot compare rules in CEL.
func (o offers) addSchema(key string, schema object) {
	o[key] = "any"
	for keyword, value := range schema {
		switch keyword {
		case "type":
			o[key] = fmt.Sprint(value)
		case "default":
			o.addDefaults(key, value)
		case "properties":
			for name, property := range value.(object) {
				o.addSchema(key+"."+name, property.(object))
			}
		case "items", "additionalProperties":
			if element, ok := value.(object); ok {
				o.addSchema(key+"[]", element)
			}
		case "required", "enum":
			o[key+limitMark+keyword] = strings.Trim(fmt.Sprint(value), "[]")
		case "minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "minItems", "maxItems",
			"minLength", "maxLength", "minProperties", "maxProperties", "pattern", "format":
			o[key+limitMark+keyword] = fmt.Sprint(value)
		}
	}
}

func (o offers) addDefaults(key string, value any) {
	if values, ok := value.(object); ok && len(values) > 0 {
		for name, value := range values {
			o.addDefaults(key+"."+name, value)
		}
		return
	}
	text, _ := json.Marshal(value) // it came from JSON
	o[key+" default"] = string(text)
}

func TestBreaches_schema(t *testing.T) {
	const schema = `
required: [depth]
properties:
  depth: {type: number, minimum: 1, maximum: 100}
  order: {type: integer, enum: [2, 4], default: 2}
  shots: {type: array, items: {properties: {name: {type: string}}}}`
	list := func(t *testing.T, schema string) offers {
		o := offers{}
		o.addSchema("spec", parse(t, []byte(schema)))
		return o
	}
	for edit, keys := range map[[2]string][]string{
		{"  order:", "  pml: {required: [alpha], maxProperties: 1}\n  order:"}: nil,
		{"[depth]", "[]"}:                           nil,
		{"maximum: 100", "maximum: 1e9"}:            nil,
		{"minimum: 1, ", ""}:                        nil,
		{"[2, 4]", "[2, 4, 6]"}:                     nil,
		{"[depth]", "[depth, order]"}:               {"spec"},
		{"number", "integer"}:                       {"spec.depth"},
		{"maximum: 100", "maximum: 99"}:             {"spec.depth"},
		{"minimum: 1", "minimum: 2"}:                {"spec.depth"},
		{"[2, 4]", "[2]"}:                           {"spec.order"},
		{"default: 2", "default: 4"}:                {"spec.order default"},
		{"type: array", "type: array, maxItems: 9"}: {"spec.shots"},
		{"{name:", "{title:"}:                       {"spec.shots[].name"},
	} {
		t.Run(edit[1], func(t *testing.T) { checkBreaches(t, list(t, schema), list(t, edited(t, schema, edit)), keys...) })
	}
}
