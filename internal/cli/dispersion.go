package cli

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/internal/field/audit"
	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/draft"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/layers"
)

func dispersionCommand() *cobra.Command {
	var c draft.Choices
	var frequencies []float64
	var modes bool
	command := &cobra.Command{
		Use:   "dispersion FILES...",
		Short: "Measure the phase velocity of surface waves",
		Long: `Print, as CSV, the phase velocity of the strongest Rayleigh wave, or Love wave in the records of a blow across the line.

Layers fitted to the records tell which mode that is. If it is far from the fundamental, two more columns give the mode
and the fundamental's speed. A wave that is no single mode is called apparent.`,
		Example: "  solver dispersion line1/*.dat\n  solver dispersion runs/check/traces/*.sgy --at 15,20,30,40",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, files []string) error {
			c.Files = files
			survey, err := audit.Load(strictfs.Anywhere("."), c.Options())
			if err != nil {
				return err
			}
			printWarnings(command.ErrOrStderr(), survey.Warnings)
			curve, err := dispersion.Measure(dispersion.FromSurvey(survey))
			if err != nil {
				return err
			}
			picks, missed := curve, error(nil)
			if frequencies != nil {
				picks, missed = picksAt(curve, frequencies)
			}
			if picks == nil {
				return missed
			}
			labels, err := layers.LabelModes(command.Context(), survey, picks, layers.Options{}, runtime.GOMAXPROCS(0))
			if command.Context().Err() != nil {
				return err
			}
			warnings := modeWarnings(picks, labels)
			if err != nil {
				warnings = []string{fmt.Sprintf("the speeds are apparent, and may not be the fundamental mode's: %v", err)}
			}
			if missed != nil {
				warnings = append(warnings, missed.Error())
			}
			printWarnings(command.ErrOrStderr(), warnings)
			_, err = fmt.Fprintln(command.OutOrStdout(), strings.Join(dispersionRows(picks, labels, modes), "\n"))
			return err
		},
	}
	command.Flags().Float64SliceVar(&frequencies, "at", nil, "the frequencies to print, in Hz (default: all that were measured)")
	command.Flags().BoolVar(&modes, "modes", false, "always print the mode and the fundamental's speed")
	recordFlags(command, &c)
	return command
}

// picksAt returns those within the curve's band, and an error that names the rest.
func picksAt(curve dispersion.Curve, frequencies []float64) (picks dispersion.Curve, missed error) {
	var outside []string
	for _, frequency := range frequencies {
		if velocity, ok := curve.At(frequency); ok {
			picks = append(picks, dispersion.Pick{Frequency: frequency, Velocity: velocity})
		} else {
			outside = append(outside, fmt.Sprint(frequency))
		}
	}
	if outside != nil {
		missed = fmt.Errorf("--at: the wave can be followed from %.3g to %.3g Hz, not at %s Hz", curve[0].Frequency, curve[len(curve)-1].Frequency, strings.Join(outside, ", "))
	}
	return picks, missed
}

func dispersionRows(picks dispersion.Curve, labels []layers.Label, withModes bool) []string {
	const far = 0.1
	for k, l := range labels {
		withModes = withModes || l.Mode > 0 || l.Fundamental > 0 && math.Abs(picks[k].Velocity/l.Fundamental-1) > far
	}
	rows := []string{"frequency_hz,velocity_m_s" + map[bool]string{true: ",mode,fundamental_m_s"}[withModes]}
	for k, pick := range picks {
		row := fmt.Sprintf("%.4g,%.1f", pick.Frequency, pick.Velocity)
		if withModes {
			row += fmt.Sprintf(",%s,%s", labels[k], strings.TrimPrefix(fmt.Sprintf("%.1f", labels[k].Fundamental), "0.0"))
		}
		rows = append(rows, row)
	}
	return rows
}

// modeWarnings has one for each run of picks that are not the fundamental.
func modeWarnings(picks dispersion.Curve, labels []layers.Label) (warnings []string) {
	for first, count := 0, 0; first < len(picks); first += count {
		if count = slices.IndexFunc(labels[first:], func(l layers.Label) bool { return l.Mode != labels[first].Mode }); count < 0 {
			count = len(picks) - first
		}
		where := fmt.Sprintf("at %.3g Hz", picks[first].Frequency)
		if count > 1 {
			where = fmt.Sprintf("from %.3g to %.3g Hz", picks[first].Frequency, picks[first+count-1].Frequency)
		}
		if mode := labels[first].Mode; mode > 0 {
			warnings = append(warnings, fmt.Sprintf("%s the strongest wave is higher mode %d of the layers that fit the records", where, mode))
		} else if mode == layers.Apparent {
			warnings = append(warnings, where+" the speed is apparent: it is that of no single mode of the layers that fit the records")
		}
	}
	return warnings
}
