// Command specgen finishes the CRD that controller-gen has written, and derives from it all else that describes the spec.
// So a field's default, limits and meaning are stated once, on its type in api/v1alpha1.
package main

import (
	"encoding/json"
	"errors"
	"log"
	"os"
	"slices"

	"sigs.k8s.io/yaml"
)

const crdFile, campaignFile = "config/crd/terrafwi.io_inversionruns.yaml", "config/crd/terrafwi.io_inversioncampaigns.yaml"

// schema is the part of OpenAPI that the CRD uses.
type schema struct {
	Type             string            `json:"type,omitempty"`
	Format           string            `json:"format,omitempty"`
	Description      string            `json:"description,omitempty"`
	Default          any               `json:"default,omitempty"`
	Enum             []any             `json:"enum,omitempty"`
	Minimum          *float64          `json:"minimum,omitempty"`
	Maximum          *float64          `json:"maximum,omitempty"`
	ExclusiveMinimum bool              `json:"exclusiveMinimum,omitempty"`
	ExclusiveMaximum bool              `json:"exclusiveMaximum,omitempty"`
	MinItems         int               `json:"minItems,omitempty"`
	MaxItems         int               `json:"maxItems,omitempty"`
	ListMapKeys      []string          `json:"x-kubernetes-list-map-keys,omitempty"`
	Required         []string          `json:"required,omitempty"`
	Items            *schema           `json:"items,omitempty"`
	Properties       map[string]schema `json:"properties,omitempty"`
}

// foreign fields have Kubernetes' own types, which its documentation describes.
var foreign = []string{"affinity", "tolerations", "imagePullSecrets", "conditions"}

// unlimitedLocally fields have limits that only the API server applies. Version 0.1.0 ran specs beyond them on a laptop.
var unlimitedLocally = []string{
	"spec.observations.records.files", "spec.observations.records.dropChannels", "spec.observations.records.reverseChannels",
	"spec.observations.withhold", "spec.observations.synthetic.pulses", "spec.observations.geometry.frame.azimuth",
}

func main() {
	if err := generate(); err != nil {
		log.Fatal(err)
	}
}

// readCRD returns the whole of one, its schema within that, and the same in part.
func readCRD(file string) (crd, tree map[string]any, root schema, err error) {
	text, err := os.ReadFile(file)
	if err := errors.Join(err, yaml.Unmarshal(text, &crd)); err != nil {
		return nil, nil, root, err
	}
	version := crd["spec"].(map[string]any)["versions"].([]any)[0].(map[string]any)
	tree = version["schema"].(map[string]any)["openAPIV3Schema"].(map[string]any)
	text, err = json.Marshal(tree)
	err = errors.Join(err, json.Unmarshal(text, &root))
	return crd, tree, root, err
}

func generate() error {
	crd, tree, root, err := readCRD(crdFile)
	if err != nil {
		return err
	}
	campaignCRD, _, campaign, err := readCRD(campaignFile)
	if err != nil {
		return err
	}
	campaignText, err := yaml.Marshal(campaignCRD)
	if err != nil {
		return err
	}
	spec := root.Properties["spec"]

	const rules = "x-kubernetes-validations"
	tree[rules] = append(tree[rules].([]any), editRules(spec)...)
	finished, err := yaml.Marshal(crd)
	if err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(crdFile, finished, 0o644),
		os.WriteFile("charts/terrafwi/files/crd.yaml", slices.Concat(finished, []byte("---\n"), campaignText), 0o644),
		writeForSolver("internal/spec/gen_schema.json", spec),
		writeForSolver("internal/spec/gen_campaign_schema.json", campaign.Properties["spec"]),
		os.WriteFile("docs/reference/spec.md", []byte(page(root, campaign)), 0o644),
	)
}

func writeForSolver(file string, spec schema) error {
	text, err := json.MarshalIndent(bare("spec", spec), "", " ")
	if err != nil {
		return err
	}
	return os.WriteFile(file, append(text, '\n'), 0o644)
}

// bare is a field's schema for the solver. It leaves out the descriptions and the foreign types, which are nearly all of its size.
func bare(path string, s schema) schema {
	s.Description, s.ListMapKeys = "", nil
	if slices.Contains(unlimitedLocally, path) {
		s.Minimum, s.Maximum, s.MaxItems = nil, nil, 0
	}
	if s.Items != nil {
		s.Items = new(bare(path, *s.Items))
	}
	properties := map[string]schema{}
	for name, field := range s.Properties {
		if properties[name] = bare(path+"."+name, field); slices.Contains(foreign, name) {
			properties[name] = schema{}
		}
	}
	s.Properties = properties
	return s
}
