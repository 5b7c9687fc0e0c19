package cli

import (
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/internal/field/draft"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/site"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// recordFlags adds the flags that describe records. Each has a field in the spec.
func recordFlags(command *cobra.Command, c *draft.Choices) {
	flags := command.Flags()
	flags.StringVar(&c.Geometry.Table, "geometry", "", "a table of source and receiver positions, to replace the headers'")
	flags.StringVar(&c.Geometry.Receivers, "receivers", "", "a table of receiver positions")
	flags.StringVar(&c.Geometry.Shots, "shots", "", "a table of shot positions")
	flags.StringArrayVar(&c.Other.Noise, "noise", nil, "a `folder` of ambient noise from one array or station; repeat it for more")
	flags.Float64Var(&c.SampleInterval, "sample-interval", 0, "the time between samples, in s (default: as the files say)")
	flags.Func("delay", "the `time` from the trigger to the first sample, in s (default: as the files say)", func(text string) error {
		delay, err := strconv.ParseFloat(text, 64)
		c.Delay = &delay
		return err
	})
	flags.Float64Var(&c.Spacing, "spacing", 0, "the distance between geophones, in m, to replace the headers' positions")
	flags.Float64SliceVar(&c.Offsets, "offset", nil, "how far the source lies before the first geophone, in m: one for all files, or one for each")
	flags.StringVar(&c.ShotTimes, "shot-times", "", "a table of the shots' times, by which to cut continuous records")
	flags.Float64Var(&c.Duration, "duration", 0, "the time to keep after each of those shots, in s (default 2)")
	flags.Float64Var(&c.Geometry.Scale, "scale", 0, "multiply every easting and northing, to correct a coordinate scalar")
	flags.BoolVar(&c.Geometry.Feet, "feet", false, "take the positions to be in feet")
	flags.IntVar(&c.Geometry.EPSG, "epsg", 0, "the EPSG `code` of the positions' coordinate system, for the map files")
	flags.StringSliceVar(&c.DropShots, "drop-shots", nil, "shots to leave out, by their `names` or by those of their files")
	flags.BoolVar(&c.NoMending, "no-mend", false, "only warn of the crew's mistakes")
	flags.StringVar(&c.Topography.File, "elevations", "", "a table of distance and elevation or of x, y and elevation, or an ESRI ASCII grid")
	flags.BoolVar(&c.Topography.Flat, "flat", false, "take the ground as flat, whatever its elevations")
	flags.Float64Var(&c.Geophone, "geophone", 0, "the geophones' natural frequency, in Hz (default: no response)")
	flags.Float64Var(&c.GaugeLength, "gauge-length", 0, "take the channels for a fibre's, with this gauge length in m")
	flags.Func("blow", "the `source`: down, inline, crossline, explosion, or a horizontal blow's azimuth in degrees (default: down)", func(text string) (err error) {
		blows := map[string]fieldsurvey.Blow{"down": fieldsurvey.Down, "inline": fieldsurvey.AlongX, "crossline": fieldsurvey.AlongY, "explosion": fieldsurvey.Explosion,
			"alongx": fieldsurvey.AlongX, "alongy": fieldsurvey.AlongY}
		if c.Blow = blows[strings.ToLower(text)]; c.Blow == "" {
			if c.BlowAzimuth, err = degrees(text); err != nil {
				return errors.New("it must be down, inline, crossline, explosion, or from -360 to 360 degrees")
			}
		}
		return nil
	})
	flags.Func("component", "the `direction` of every geophone: vertical, inline or crossline (default: as the headers say, or vertical)", func(text string) error {
		components := map[string]seismic.Component{"vertical": seismic.Z, "inline": seismic.X, "crossline": seismic.Y, "alongx": seismic.X, "alongy": seismic.Y}
		if c.Component = components[strings.ToLower(text)]; c.Component == "" {
			return errors.New("it must be vertical, inline or crossline")
		}
		return nil
	})
	flags.Func("azimuth", "the direction of horizontal geophones, or of their x, in `degrees` clockwise from north", func(text string) (err error) {
		c.Azimuth, err = degrees(text)
		return err
	})
}

// filesOrOthers is for the commands that take FILES, which noise, curves or picks may stand for.
func filesOrOthers(c *draft.Choices) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if c.Other.Any() {
			return nil
		}
		return cobra.MinimumNArgs(1)(command, args)
	}
}

// fitFlags are for the commands that fit the records.
func fitFlags(command *cobra.Command, c *draft.Choices) {
	command.Flags().StringArrayVar(&c.Other.Curves, "curve", nil, "a dispersion curve to fit too: a `table`, or a target of Dinver's; repeat it for more")
	command.Flags().StringVar(&c.Other.Picks, "picks", "", "first arrivals in pyGIMLi's format (default: picked in the records)")
	const usage = "the frequencies to fit, as `LOW,HIGH` in Hz (default: those at which the waves are coherent)"
	command.Flags().Func("band", usage, func(text string) error {
		low, high, _ := strings.Cut(text, ",")
		var lowErr, highErr error
		c.Band[0], lowErr = strconv.ParseFloat(strings.TrimSpace(low), 64)
		c.Band[1], highErr = strconv.ParseFloat(strings.TrimSpace(high), 64)
		if lowErr != nil || highErr != nil {
			return errors.New("it must be two frequencies, such as 8,45")
		}
		if invalid, is := errors.AsType[*problem.InputError](site.Options{Band: new(problem.Range(c.Band))}.Check()); is {
			return errors.New(invalid.Cause)
		}
		return nil
	})
}

func degrees(text string) (*float64, error) {
	if value, err := strconv.ParseFloat(text, 64); err == nil && value >= -360 && value <= 360 {
		return &value, nil
	}
	return nil, errors.New("it must be from -360 to 360 degrees")
}
