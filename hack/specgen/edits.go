package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// editable lists the fields that may change during a run, by their parent. Any other, a new one included,
// is taken to invalidate the checkpoints.
var editable = map[string][]string{
	"spec":      {"suspend", "execution", "inputs", "objectStore", "report"},
	"solver":    {"wavefieldMemoryMiB"},
	"storage":   {"size", "deletionPolicy"},
	"lastStage": {"iterations", "tolerance", "settleTolerance"},
}

const (
	nothingToLose = "oldSelf.?status.?phase.orValue('Pending') == 'Failed' && !has(oldSelf.status.checkpoint)"
	startAfresh   = "since that would invalidate the checkpoints; create a new run, with initialModel.fromRun to start from this one's result"
)

// editRules are the CEL rules that reject edits. They stand at the root, where they can see the status.
func editRules(spec schema) (rules []any) {
	for _, name := range slices.Sorted(maps.Keys(spec.Properties)) {
		if slices.Contains(editable["spec"], name) {
			continue
		}
		field, now, before := spec.Properties[name], "self.spec."+name, "oldSelf.spec."+name
		var rule, message string
		switch name {
		case "pulses":
			rule = fmt.Sprintf("(!has(%[1]s) || has(%[2]s) && %[1]s.all(p, p in %[2]s))", before, now)
			message = "pulses can be added but not changed or removed, " + startAfresh
		case "continuation":
			rule = fmt.Sprintf("(!has(%[2]s) ? !has(%[1]s) : has(%[1]s) && size(%[1]s) >= size(%[2]s) && %[2]s.all(i, s, i < size(%[2]s) - 1 ? s == %[1]s[i] : %[3]s && s.?iterations.orValue(0) <= %[1]s[i].?iterations.orValue(0)))",
				now, before, allUnchanged(*field.Items, now+"[i]", "s", editable["lastStage"]))
			message = "stages can be appended, and the last one given more iterations or other tolerances; anything else would invalidate the checkpoints"
		case "solver":
			rule = allUnchanged(field, now, before, editable[name])
			message = "only " + strings.Join(editable[name], " and ") + " can be changed, since anything else would invalidate the checkpoints"
		case "storage":
			rule = allUnchanged(field, now, before, editable[name])
			message = "only " + strings.Join(editable[name], " and ") + " can be changed, since the checkpoints are on that volume or in that bucket"
		default:
			rule, message = unchanged(spec, "self.spec", "oldSelf.spec", name), "cannot be changed, "+startAfresh
		}
		rules = append(rules, map[string]string{"rule": rule + " || " + nothingToLose, "message": message, "fieldPath": ".spec." + name})
	}
	return rules
}

// allUnchanged compares two objects, given as expressions, in all but some of their fields.
func allUnchanged(object schema, now, before string, except []string) string {
	var terms []string
	for _, name := range slices.Sorted(maps.Keys(object.Properties)) {
		if !slices.Contains(except, name) {
			terms = append(terms, unchanged(object, now, before, name))
		}
	}
	return strings.Join(terms, " && ")
}

// unchanged compares two objects in one field, which both may lack.
func unchanged(object schema, now, before, name string) string {
	field := object.Properties[name]
	now, before = now+"."+name, before+"."+name
	equal := now + " == " + before
	for _, key := range field.ListMapKeys { // such lists are equal in any order
		equal += fmt.Sprintf(" && %[1]s.map(s, s.%[3]s) == %[2]s.map(s, s.%[3]s)", now, before, key)
	}
	if field.Default != nil || slices.Contains(object.Required, name) {
		return equal
	}
	return fmt.Sprintf("(has(%[1]s) ? has(%[2]s) && %[3]s : !has(%[2]s))", now, before, equal)
}
