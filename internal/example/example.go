// Package example writes the records of a made-up line, so that the product can be tried without a survey.
package example

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/rehearsal"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// TruthFile says what ground the records were computed for. A survey's reader skips Markdown without a warning.
const TruthFile = "README.md"

const (
	geophones, spacing = 24, 2.0 // m
	noise              = 0.2     // of each trace's root-mean-square
	interval           = 0.001   // s
	disclaimer         = "These records are made up. They were computed, not measured."
)

// sources are the shots' distances from the first geophone, in metres.
var sources = []float64{-10, -4, 23, 50, 56}

// layers are soft soil and stiff soil on weathered rock.
var layers = []ground.Layer{
	uniform(0, 170, 340, 1750, 15),
	uniform(4, 260, 520, 1900, 20),
	uniform(12, 520, 1040, 2150, 30),
}

func uniform(top, vs, vp, density, q float64) ground.Layer {
	return ground.Layer{Top: top, Vs: vs, Increase: 1, Span: stats.Range{top, top + 1}, DryRatio: vp / vs, Density: density, Q: q}
}

// Write fills a new or empty folder with a SEG-Y file for each shot, and the TruthFile.
func Write(ctx context.Context, folder string) error {
	if held, _ := os.ReadDir(folder); len(held) > 0 { // any other fault shows when the folder is made
		return fmt.Errorf("%s is not empty: give a new folder", folder)
	}
	if err := os.MkdirAll(folder, 0o775); err != nil {
		return err
	}
	survey, err := line().Record(fit.Workers{Context: ctx, Threads: runtime.GOMAXPROCS(0)}, nil)
	if err != nil {
		return err
	}
	var files atomicfile.Writer
	for k, shot := range survey.Shots {
		write := func(w io.Writer) error { return seismic.WriteSEGY(w, traces(shot, k+1, survey.Interval), disclaimer) }
		if err := files.Write(filepath.Join(folder, fmt.Sprint("shot", k+1, ".sgy")), write); err != nil {
			return err
		}
	}
	return files.Write(filepath.Join(folder, TruthFile), atomicfile.Content(truth()))
}

func line() rehearsal.Survey {
	survey := rehearsal.Survey{Ground: ground.Model{Layers: layers}, Noise: noise, Seed: 1}
	for _, x := range sources {
		shot := fieldsurvey.Shot{Source: fieldsurvey.Point{x, 0}}
		for n := range geophones {
			shot.Traces = append(shot.Traces, fieldsurvey.Trace{Channel: n + 1, At: fieldsurvey.Point{float64(n) * spacing, 0}, Component: seismic.Z})
		}
		survey.Shots = append(survey.Shots, shot)
	}
	return survey
}

// traces are a shot's, resampled from the interval at which they were computed to a seismograph's.
func traces(shot fieldsurvey.Shot, record int, computed float64) (all []seismic.Trace) {
	for _, t := range shot.Traces {
		count := int(computed * float64(len(t.Samples)-1) / interval)
		all = append(all, seismic.Trace{
			Samples: problem.Samples{Interval: computed, Values: t.Samples}.Resample(interval, count), Interval: interval,
			Source: shot.Source[:], Receiver: t.At[:], Component: t.Component, Channel: t.Channel, Record: record,
		})
	}
	return all
}

func truth() string {
	const depth = 30 // m
	var text strings.Builder
	fmt.Fprintf(&text, "%s\n\nThe line has %d vertical geophones %g m apart, and shots at x = %s m.\n",
		disclaimer, geophones, spacing, strings.ReplaceAll(strings.Trim(fmt.Sprint(sources), "[]"), " ", ", "))
	fmt.Fprintf(&text, "Each trace has %g %% of random noise. The true ground is flat and dry, and has these layers:\n\n", 100*noise)
	bottom, time := float64(depth), 0.0
	for _, l := range layers {
		fmt.Fprintf(&text, "- From %g m: Vs %g m/s, Vp %.0f m/s, density %g kg/m3, Q %g\n", l.Top, l.Vs, l.Vs*l.DryRatio, l.Density, l.Q)
	}
	for k := len(layers) - 1; k >= 0; k-- {
		bottom, time = layers[k].Top, time+(bottom-layers[k].Top)/layers[k].Vs
	}
	fmt.Fprintf(&text, "\nIts Vs30 is %g m/s.\n", math.Round(depth/time))
	return text.String()
}
