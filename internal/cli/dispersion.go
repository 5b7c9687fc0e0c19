package cli

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/draft"
	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/report"
	"github.com/terrafwi/terrafwi/internal/report/figure"
)

func dispersionCommand() *cobra.Command {
	var c draft.Choices
	var frequencies []float64
	var modes, ratio bool
	var figureFile string
	command := &cobra.Command{
		Use:   "dispersion FILES...",
		Short: "Measure the phase velocity of surface waves",
		Long: `Print, as CSV, the phase velocity of the strongest Rayleigh wave, or Love wave in the records of a blow across the line.

Layers fitted to the records tell which mode that is. If it is far from the fundamental, two more columns give the mode
and the fundamental's speed. A wave that is no single mode is called apparent.

Ambient noise gives the curve below the band of any shots.

With --figure it also draws the dispersion image of each shot and array, even if no wave can be followed.`,
		Example: "  solver dispersion line1/*.dat --figure dispersion.png\n  solver dispersion runs/check/traces/*.sgy --at 15,20,30,40\n  solver dispersion --noise circle1 --noise circle2",
		Args:    filesOrOthers(&c),
		RunE: func(command *cobra.Command, files []string) error {
			if ending := strings.ToLower(filepath.Ext(figureFile)); figureFile != "" && ending != ".png" && ending != ".svg" {
				return fmt.Errorf("--figure: %s must end in .png or .svg", figureFile)
			}
			c.Files = files
			set, err := records.Read(strictfs.Anywhere("."), c.Options(), c.Other)
			if err != nil {
				return err
			}
			printWarnings(command.ErrOrStderr(), set.Warnings)
			var rows []string
			var flat layered.Ground
			if ratio {
				rows, err = ratioRows(set.Noise, frequencies)
			} else {
				rows, flat, err = measureDispersion(command, set, frequencies, modes)
			}
			if figureFile != "" && command.Context().Err() == nil {
				err = errors.Join(err, writeFigures(figureFile, report.DrawDispersion(set.Spectra(), flat)))
			}
			if err == nil {
				_, err = fmt.Fprintln(command.OutOrStdout(), strings.Join(rows, "\n"))
			}
			return err
		},
	}
	command.Flags().BoolVar(&ratio, "hv", false, "print the noise's H/V instead, with the limits of one standard deviation among its windows")
	command.Flags().Float64SliceVar(&frequencies, "at", nil, "the frequencies to print, in Hz (default: all that were measured)")
	command.Flags().BoolVar(&modes, "modes", false, "always print the mode and the fundamental's speed")
	command.Flags().StringVar(&figureFile, "figure", "", "a .png or .svg `file` to draw the dispersion images in")
	recordFlags(command, &c)
	return command
}

// measuredCurve is that of the shots, and beyond their band that of the noise.
func measuredCurve(set *records.Set) (curve dispersion.Curve, err error) {
	if len(set.Shots) == 0 {
		return set.Noise.Curve, set.Noise.NoCurve
	}
	curve, err = dispersion.Measure(dispersion.FromSurvey(set.Survey))
	if set.Noise == nil || set.Noise.Curve == nil {
		return curve, err
	}
	return curve.Extended(set.Noise.Curve), nil
}

// writeFigures numbers the files after the first.
func writeFigures(file string, figures []*figure.Figure) error {
	if figures == nil {
		return errors.New("--figure: no shot or array has enough stations for a dispersion image")
	}
	ending := filepath.Ext(file)
	for k, f := range figures {
		encode := f.PNG
		if strings.EqualFold(ending, ".svg") {
			encode = f.SVG
		}
		content, err := encode()
		if err == nil {
			err = atomicfile.Writer{}.Write(report.Numbered(strings.TrimSuffix(file, ending), k)+ending, atomicfile.Content(content))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func measureDispersion(command *cobra.Command, set *records.Set, frequencies []float64, modes bool) (rows []string, flat layered.Ground, err error) {
	picks, err := measuredCurve(set)
	if err != nil {
		return nil, flat, err
	}
	var missed error
	if frequencies != nil {
		if picks, missed = picksAt(picks, frequencies); picks == nil {
			return nil, flat, missed
		}
	}
	options := layers.Options{Others: layers.Others{Noise: set.Noise}}
	flat, err = layers.BestFlat(command.Context(), set.Survey, options, runtime.GOMAXPROCS(0))
	if command.Context().Err() != nil {
		return nil, flat, err
	}
	labels := layers.LabelModes(set.Survey, picks, flat)
	warnings := modeWarnings(picks, labels)
	if err != nil {
		warnings = []string{fmt.Sprintf("the speeds are apparent, and may not be the fundamental mode's: %v", err)}
	}
	if missed != nil {
		warnings = append(warnings, missed.Error())
	}
	printWarnings(command.ErrOrStderr(), warnings)
	return dispersionRows(picks, labels, modes), flat, nil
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
