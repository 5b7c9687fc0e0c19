// Package campaign turns an InversionCampaign into runs, and sums up how they stand, for both the operator and the command line.
package campaign

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"k8s.io/utils/ptr"
	"sigs.k8s.io/json"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/spec"
)

// mostEntries keeps a campaign's status within what the API server stores.
const mostEntries = 1000

// Entry is one run that a campaign asks for. Its spec is built when needed, since a template may be large.
type Entry struct {
	Name, Origin string // the run's, and the place in the campaign's spec

	template []byte
	survey   *string
	changes  []change
	takenBy  string // the Origin of an earlier entry with the same name
}

type change struct {
	field string
	value apiextensionsv1.JSON
}

// Entries lists a campaign's in order. A name follows from its entry alone, so no edit renames another run.
func Entries(campaign *v1alpha1.InversionCampaign) (all []Entry, err error) {
	s := &campaign.Spec
	given, sweep := len(s.Surveys)+len(s.Runs), ptr.Deref(s.Sweep, v1alpha1.Sweep{})
	if count := max(given, 1) * max(len(sweep.Values), 1); count > mostEntries {
		return nil, fmt.Errorf("spec.surveys, spec.runs and spec.sweep give %d runs, and a campaign may have at most %d", count, mostEntries)
	} else if s.Sweep != nil && len(sweep.Values) == 0 {
		return nil, errors.New("spec.sweep.values: cannot be empty")
	} else if given+len(sweep.Values) == 0 {
		return nil, errors.New("spec.surveys, spec.runs and spec.sweep give no run")
	}
	for k, survey := range s.Surveys {
		all = append(all, Entry{Name: survey, Origin: fmt.Sprintf("spec.surveys[%d]", k), survey: &survey})
	}
	for k, run := range s.Runs {
		e := Entry{Name: run.Name, Origin: fmt.Sprintf("spec.runs[%d]", k)}
		for _, field := range slices.Sorted(maps.Keys(run.Set)) { // an object before the fields within it
			e.changes = append(e.changes, change{field, run.Set[field]})
		}
		all = append(all, e)
	}
	if len(sweep.Values) > 0 {
		all = swept(all, sweep)
	}
	origins := map[string]string{}
	for k := range all {
		e := &all[k]
		e.Name, e.template = runName(campaign.Name, e.Name), s.Template.Raw
		if e.takenBy = origins[e.Name]; e.takenBy == "" {
			origins[e.Name] = e.Origin
		}
	}
	return all, nil
}

func swept(entries []Entry, sweep v1alpha1.Sweep) (all []Entry) {
	if entries == nil {
		entries = []Entry{{}}
	}
	for _, e := range entries {
		for k, value := range sweep.Values {
			label := string(value.Raw)
			if strings.HasPrefix(label, "-") {
				label = "minus" + label
			}
			all = append(all, Entry{
				Name: e.Name + " " + label, Origin: strings.TrimPrefix(fmt.Sprintf("%s with spec.sweep.values[%d]", e.Origin, k), " with "),
				survey: e.survey, changes: append(slices.Clip(e.changes), change{sweep.Field, value}),
			})
		}
	}
	return all
}

var nameWord = regexp.MustCompile(`[a-z0-9]+(\.[a-z0-9]+)*`)

// runName keeps the letters and digits of a label. A digest stands for what is too long, or for other scripts.
func runName(campaign, label string) string {
	label = norm.NFC.String(label) // an editor that stores accents another way must not rename a run
	name := strings.Join(append([]string{campaign}, nameWord.FindAllString(strings.ToLower(label), -1)...), "-")
	if len(name) <= 63 && name != campaign && !strings.ContainsFunc(label, func(r rune) bool { return r > '~' }) {
		return name
	}
	return fmt.Sprintf("%s-%.4x", strings.TrimRight(name[:min(len(name), 54)], "-."), sha256.Sum256([]byte(label)))
}

// Run applies the entry to the template. It also gives the spec as it was written, without empty fields.
// Only names and types are checked.
func (e Entry) Run() (run *v1alpha1.InversionRun, written map[string]any, err error) {
	if e.takenBy != "" {
		return nil, nil, fmt.Errorf("%s gives the same name as %s", e.Origin, e.takenBy)
	}
	if json.UnmarshalCaseSensitivePreserveInts(e.template, &written) != nil || written == nil {
		return nil, nil, errors.New("spec.template must be the spec of an InversionRun")
	}
	if e.survey != nil {
		inputs, _ := written["inputs"].(map[string]any)
		within, _ := inputs["subPath"].(string)
		if err := setField(written, "inputs.subPath", path.Join(within, *e.survey)); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", e.Origin, err)
		}
	}
	for _, c := range e.changes {
		var value any
		if len(c.value.Raw) > 0 { // or else it is null
			err = json.UnmarshalCaseSensitivePreserveInts(c.value.Raw, &value)
		}
		if err == nil {
			err = setField(written, c.field, value)
		}
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %s: %w", e.Origin, c.field, err)
		}
	}
	if run, err = spec.FromTree(e.Name, written); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", e.Origin, err)
	}
	return run, written, nil
}

var (
	fieldPath = regexp.MustCompile(`^\w+(\.\w+|\[\d{1,6}\])*$`)
	pathStep  = regexp.MustCompile(`\[?\w+`)
)

// setField makes the objects on the way, but no items of lists.
func setField(tree map[string]any, field string, value any) error {
	if !fieldPath.MatchString(field) {
		return errors.New("is not a path such as continuation[0].iterations")
	}
	steps := pathStep.FindAllString(strings.TrimPrefix(field, "spec."), -1)
	var parent any = tree
	for k, step := range steps {
		last := k == len(steps)-1
		if digits, ofList := strings.CutPrefix(step, "["); ofList {
			list, _ := parent.([]any)
			index, _ := strconv.Atoi(digits) // the pattern has checked it
			if index >= len(list) {
				return fmt.Errorf("the template has no item %d there", index)
			} else if last {
				list[index] = value
			}
			parent = list[index]
			continue
		}
		object, isObject := parent.(map[string]any)
		switch {
		case !isObject:
			return fmt.Errorf("the template has no object to hold %s", step)
		case last:
			object[step] = value
		case object[step] == nil:
			object[step] = map[string]any{}
		}
		parent = object[step]
	}
	return nil
}
