package controllers

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	strictjson "sigs.k8s.io/json"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// entry is one run that a campaign asks for. Its spec is built when needed, since a template may be large.
type entry struct {
	name, origin string // the run's, and the place in the campaign's spec
	survey       *string
	changes      []change
}

type change struct {
	field string
	value apiextensionsv1.JSON
}

// entries lists a campaign's in order. A name follows from its entry alone, so no edit renames another run.
func entries(campaign *v1alpha1.InversionCampaign) (all []entry) {
	for k, survey := range campaign.Spec.Surveys {
		all = append(all, entry{name: survey, origin: fmt.Sprintf("spec.surveys[%d]", k), survey: &survey})
	}
	for k, run := range campaign.Spec.Runs {
		e := entry{name: run.Name, origin: fmt.Sprintf("spec.runs[%d]", k)}
		for _, field := range slices.Sorted(maps.Keys(run.Set)) { // an object before the fields within it
			e.changes = append(e.changes, change{field, run.Set[field]})
		}
		all = append(all, e)
	}
	if sweep := campaign.Spec.Sweep; sweep != nil {
		if all == nil {
			all = []entry{{}}
		}
		var swept []entry
		for _, e := range all {
			for k, value := range sweep.Values {
				origin := strings.TrimPrefix(fmt.Sprintf("%s with spec.sweep.values[%d]", e.origin, k), " with ")
				label := string(value.Raw)
				if strings.HasPrefix(label, "-") {
					label = "minus" + label
				}
				swept = append(swept, entry{e.name + " " + label, origin, e.survey, append(slices.Clip(e.changes), change{sweep.Field, value})})
			}
		}
		all = swept
	}
	for k := range all {
		all[k].name = runNameOf(campaign.Name, all[k].name)
	}
	return all
}

var nameWord = regexp.MustCompile(`[a-z0-9]+(\.[a-z0-9]+)*`)

// runNameOf keeps the letters and digits of a label. A digest stands for what is too long, or for other scripts.
func runNameOf(campaign, label string) string {
	name := strings.Join(append([]string{campaign}, nameWord.FindAllString(strings.ToLower(label), -1)...), "-")
	if len(name) <= 63 && name != campaign && !strings.ContainsFunc(label, func(r rune) bool { return r > '~' }) {
		return name
	}
	return strings.TrimRight(name[:min(len(name), 54)], "-.") + "-" + digest(label)[:8]
}

// spec applies the entry to the template. It also gives the run that this one starts from, if any.
func (e entry) spec(template apiextensionsv1.JSON) (tree map[string]any, source string, err error) {
	if err := strictjson.UnmarshalCaseSensitivePreserveInts(template.Raw, &tree); err != nil {
		return nil, "", fmt.Errorf("spec.template: %w", err)
	}
	if inputs, given := tree["inputs"].(map[string]any); e.survey != nil && !given {
		return nil, "", fmt.Errorf("%s: spec.template.inputs must say where the surveys are", e.origin)
	} else if e.survey != nil {
		within, _ := inputs["subPath"].(string)
		inputs["subPath"] = path.Join(within, *e.survey)
	}
	for _, c := range e.changes {
		var value any
		if len(c.value.Raw) > 0 { // or else it is null
			err = strictjson.UnmarshalCaseSensitivePreserveInts(c.value.Raw, &value)
		}
		if err == nil {
			err = setField(tree, c.field, value)
		}
		if err != nil {
			return nil, "", fmt.Errorf("%s: %s: %w", e.origin, c.field, err)
		}
	}
	// A wrong name or type shows now. The API server checks the rest at the entry's turn.
	var typed v1alpha1.InversionRunSpec
	text, _ := json.Marshal(tree) // it came from JSON
	unknown, err := strictjson.UnmarshalStrict(text, &typed)
	if err == nil && len(unknown) > 0 {
		err = unknown[0]
	}
	if err != nil {
		return nil, "", fmt.Errorf("%s: %w", e.origin, err)
	}
	return tree, typed.InitialModel.FromRun, nil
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
