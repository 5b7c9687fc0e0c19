package report

import "github.com/terrafwi/terrafwi/internal/run/warning"

// warningGroup is the warnings of one gravity, under what they mean for the result.
type warningGroup struct {
	Title, Meaning string
	Grave          bool
	Warnings       []string
}

// groupWarnings puts the gravest first. The cautions are about the result as a whole.
func groupWarnings(cautions, warnings []string) (groups []warningGroup) {
	if cautions != nil {
		groups = append(groups, warningGroup{Title: "Before you use this report", Grave: true, Warnings: cautions})
	}
	byGravity := [warning.Gravities]warningGroup{
		warning.Doubt:      {Title: "To be checked", Meaning: "These were not settled, and could change the result.", Grave: true},
		warning.Correction: {Title: "Corrected", Meaning: "The records showed these mistakes. Confirm each against the field notes."},
		warning.Omission:   {Title: "Left out", Meaning: "The result does not rest on these data."},
		warning.Assumption: {Title: "Assumed", Meaning: "The files left these points open."},
	}
	for _, text := range warnings {
		group := &byGravity[warning.Of(text)]
		group.Warnings = append(group.Warnings, text)
	}
	for _, group := range byGravity {
		if group.Warnings != nil {
			groups = append(groups, group)
		}
	}
	return groups
}
