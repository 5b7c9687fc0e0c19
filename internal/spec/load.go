// Package spec turns an InversionRun into a problem, for both the command line and the operator.
package spec

import (
	"bufio"
	"cmp"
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

// Load reads the one InversionRun in a YAML or JSON file, which may hold other resources too.
func Load(path string) (*v1alpha1.InversionRun, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, MaxBytes+1))
	if err != nil {
		return nil, err
	}
	run, err := Parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return run, nil
}

// Parse decodes a manifest as strictly as kubectl does.
func Parse(data []byte) (*v1alpha1.InversionRun, error) {
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("a spec may have at most %d MiB", MaxBytes>>20)
	}
	text, err := table.DecodeText(data)
	if err != nil {
		return nil, err
	}
	document, tree, err := findRun(text)
	if err != nil {
		return nil, err
	}
	if got, want := tree["apiVersion"], v1alpha1.GroupVersion.String(); got != want {
		return nil, fmt.Errorf("apiVersion: must be %s, not %v", want, cmp.Or(got, any("missing")))
	}
	if err := specSchema().checkShape("spec", tree["spec"]); err != nil {
		return nil, err
	}
	run := &v1alpha1.InversionRun{}
	strict, err := json.UnmarshalStrict(document, run)
	if err := cmp.Or(err, errors.Join(strict...)); err != nil {
		return nil, err
	}
	if faults := validation.IsDNS1123Subdomain(run.Name); len(faults) > 0 || len(run.Name) > validation.DNS1123LabelMaxLength {
		return nil, fmt.Errorf("metadata.name: %q must be 1 to 63 lower-case letters, digits, - and dots, and start and end with a letter or digit", run.Name)
	}
	return run, nil
}

var (
	tabIndent  = regexp.MustCompile(`(?m)^ *\t+ *[^\s#]`)
	wordSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "")
)

// findRun returns the document whose kind is InversionRun, as JSON and decoded.
func findRun(text string) (document []byte, tree map[string]any, err error) {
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
		if json.UnmarshalCaseSensitivePreserveInts(converted, &decoded) != nil || decoded["kind"] != v1alpha1.Kind {
			continue
		}
		if document != nil {
			return nil, nil, errors.New("it holds more than one InversionRun; give each a file of its own")
		}
		document, tree = converted, decoded
	}
	if document == nil {
		return nil, nil, errors.New("it has no resource with kind: InversionRun")
	}
	return document, tree, nil
}
