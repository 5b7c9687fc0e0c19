package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/draft"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

func dispersionCommand() *cobra.Command {
	var c draft.Choices
	var frequencies []float64
	command := &cobra.Command{
		Use:   "dispersion FILES...",
		Short: "Measure the phase velocity of surface waves",
		Long: `Print, as CSV, the phase velocity of the fundamental Rayleigh mode, or of the Love mode in the records of a blow across the line.

It serves recorded and simulated gathers alike, so it can check a result against the records or a published curve.`,
		Example: "  solver dispersion line1/*.dat\n  solver dispersion runs/check/traces/*.sgy --at 15,20,30,40",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, files []string) error {
			c.Files = files
			survey, err := fieldsurvey.Load(anywhere("."), c.Options())
			if err != nil {
				return err
			}
			printWarnings(command.ErrOrStderr(), survey.Warnings)
			curve, err := dispersion.Measure(dispersion.FromSurvey(survey))
			if err != nil {
				return err
			}
			if frequencies == nil {
				for _, pick := range curve {
					frequencies = append(frequencies, pick.Frequency)
				}
			}
			rows := []string{"frequency_hz,velocity_m_s"}
			for _, frequency := range frequencies {
				velocity, ok := curve.At(frequency)
				if !ok {
					return fmt.Errorf("--at: the wave can be followed from %.3g to %.3g Hz, not at %g Hz", curve[0].Frequency, curve[len(curve)-1].Frequency, frequency)
				}
				rows = append(rows, fmt.Sprintf("%.4g,%.1f", frequency, velocity))
			}
			_, err = fmt.Fprintln(command.OutOrStdout(), strings.Join(rows, "\n"))
			return err
		},
	}
	command.Flags().Float64SliceVar(&frequencies, "at", nil, "the frequencies to print, in Hz (default: all that were measured)")
	recordFlags(command, &c)
	return command
}
