// Package spec turns an InversionRun into a problem, for both the command line and the operator.
package spec

import (
	"bufio"
	"cmp"
	stdjson "encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"k8s.io/apimachinery/pkg/util/validation"
	kyaml "k8s.io/apimachinery/pkg/util/yaml"
	"sigs.k8s.io/json"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/table"
)

// MaxBytes limits a manifest. The API server takes less.
const MaxBytes = 4 << 20

// ErrCampaign means that a file holds a campaign, and no run.
var ErrCampaign = errors.New("it holds an InversionCampaign, which only solver run takes")

// Load reads the one InversionRun in a YAML or JSON file, which may hold other resources too.
func Load(path string) (*v1alpha1.InversionRun, error) { return load(path, Parse) }

// LoadCampaign is Load for an InversionCampaign.
func LoadCampaign(path string) (*v1alpha1.InversionCampaign, error) {
	return load(path, func(data []byte) (*v1alpha1.InversionCampaign, error) {
		document, tree, err := find(data, v1alpha1.CampaignKind)
		if err != nil {
			return nil, err
		} else if err := campaignSchema().checkShape("spec", tree["spec"]); err != nil {
			return nil, err
		}
		campaign := &v1alpha1.InversionCampaign{}
		return campaign, decodeStrictly(document, campaign)
	})
}

func load[T any](path string, parse func([]byte) (*T, error)) (*T, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, MaxBytes+1))
	if err != nil {
		return nil, err
	}
	resource, err := parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return resource, nil
}

// Parse decodes a manifest as strictly as kubectl does.
func Parse(data []byte) (*v1alpha1.InversionRun, error) {
	document, tree, err := find(data, v1alpha1.Kind)
	if err != nil {
		return nil, err
	}
	return decodeRun(document, tree["spec"])
}

// FromTree is Parse for a spec that is decoded JSON.
func FromTree(name string, tree map[string]any) (*v1alpha1.InversionRun, error) {
	document, err := stdjson.Marshal(map[string]any{
		"apiVersion": v1alpha1.GroupVersion.String(), "kind": v1alpha1.Kind, "metadata": map[string]any{"name": name}, "spec": tree,
	})
	if err != nil {
		return nil, err
	}
	return decodeRun(document, tree)
}

func decodeRun(document []byte, spec any) (*v1alpha1.InversionRun, error) {
	run := &v1alpha1.InversionRun{}
	if err := specSchema().checkShape("spec", spec); err != nil {
		return nil, err
	} else if err := decodeStrictly(document, run); err != nil {
		return nil, err
	}
	return run, nil
}

func decodeStrictly(document []byte, resource interface{ GetName() string }) error {
	strict, err := json.UnmarshalStrict(document, resource)
	if err := cmp.Or(err, errors.Join(strict...)); err != nil {
		return err
	}
	if name := resource.GetName(); len(validation.IsDNS1123Subdomain(name)) > 0 || len(name) > validation.DNS1123LabelMaxLength {
		return fmt.Errorf("metadata.name: %q must be 1 to 63 lower-case letters, digits, - and dots, and start and end with a letter or digit", name)
	}
	return nil
}

var (
	tabIndent  = regexp.MustCompile(`(?m)^ *\t+ *[^\s#]`)
	wordSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "")
)

// find returns the one document of a kind, as JSON and decoded.
func find(data []byte, kind string) (document []byte, tree map[string]any, err error) {
	if len(data) > MaxBytes {
		return nil, nil, fmt.Errorf("a spec may have at most %d MiB", MaxBytes>>20)
	}
	text, err := table.DecodeText(data)
	if err != nil {
		return nil, nil, err
	}
	missing := fmt.Errorf("it has no resource with kind: %s", kind)
	documents := kyaml.NewYAMLReader(bufio.NewReader(strings.NewReader(wordSpaces.Replace(text))))
	for {
		source, err := documents.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		var converted []byte
		if err == nil {
			converted, err = yaml.YAMLToJSONStrict(source)
		}
		switch {
		case err != nil && tabIndent.Match(source):
			return nil, nil, fmt.Errorf("%w (YAML is indented with spaces, not tabs)", err)
		case err != nil && strings.Contains(err.Error(), "unsupported value"):
			return nil, nil, errors.New("every number must be finite: .inf and .nan are not allowed")
		case err != nil:
			return nil, nil, err
		}
		var decoded map[string]any
		if json.UnmarshalCaseSensitivePreserveInts(converted, &decoded) != nil || decoded["kind"] != kind {
			if decoded["kind"] == v1alpha1.CampaignKind {
				missing = ErrCampaign
			}
			continue
		}
		if document != nil {
			return nil, nil, fmt.Errorf("it holds more than one %s; give each a file of its own", kind)
		}
		document, tree = converted, decoded
	}
	if document == nil {
		return nil, nil, missing
	}
	if got, want := tree["apiVersion"], v1alpha1.GroupVersion.String(); got != want {
		return nil, nil, fmt.Errorf("apiVersion: must be %s, not %v", want, cmp.Or(got, any("missing")))
	}
	return document, tree, nil
}
