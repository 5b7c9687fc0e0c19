package fieldsurvey

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/testkit/nodefiles"
)

var morning = time.Date(2024, 4, 9, 10, 0, 0, 0, time.UTC)

func asColumns(traces []seismic.Trace) string {
	text := bytes.NewBufferString("Site A, 12 channels\nHammer\n")
	for k := range traces[0].Samples {
		for _, trace := range traces {
			fmt.Fprintf(text, "%.7f\t", trace.Samples[k])
		}
		text.WriteByte('\n')
	}
	return text.String()
}

// checkShots wants the wave of every shot, on all twelve channels.
func checkShots(t *testing.T, survey *Survey, count int) {
	t.Helper()
	if checkWave(t, survey, 1); len(survey.Shots) != count || len(survey.Shots[count-1].Traces) != 12 {
		t.Errorf("got %d shots, the first of %d traces; warnings %q", len(survey.Shots), len(survey.Shots[0].Traces), survey.Warnings)
	}
}

func TestLoad_textColumns(t *testing.T) {
	texts := files{"a.txt": asColumns(plainBlow(-5)), "b.txt": asColumns(plainBlow(30))}
	given := Records{Files: []string{"*.txt"}}
	for _, step := range []struct {
		missing string
		give    func()
	}{
		{"--sample-interval", func() { given.SampleInterval = 1e-3 }},
		{"--spacing", func() { given.Spacing = 2 }},
		{"--offset", func() { given.Offsets = []float64{5, -30, 1} }},
		{"3 offsets for 2 records", func() { given.Offsets = given.Offsets[:2] }},
	} {
		if _, err := texts.load(t, with(given)); err == nil || !strings.Contains(err.Error(), step.missing) {
			t.Errorf("got %v, want %q", err, step.missing)
		}
		step.give()
	}
	checkShots(t, texts.mustLoad(t, with(given)), 2)
}

func TestLoad_shotsNumberedOnlyInTheirNames(t *testing.T) {
	all := files{"shots": "shot,x\n1,100\n1001,-5\n1013,30\n"}
	for name, x := range map[string]float64{"Shot_01001.sgy": -5, "Shot_01013.sgy": 30} {
		traces := plainBlow(x)
		for k := range traces {
			traces[k].Record, traces[k].SourceStation, traces[k].Source = 1, 1, []float64{0}
		}
		all[name] = traces
	}
	survey := all.mustLoad(t, Options{Geometry: Geometry{Shots: "shots"}})
	checkShots(t, survey, 2)
	checkWarnings(t, survey, "matched by the numbers in the files' names")
}

func TestLoad_aProfileAmongTheReceivers(t *testing.T) {
	profile := perChannel(func(_, x int) string { return fmt.Sprint(x, " ", 400.5-float64(x)/8) })
	survey := files{"a.sgy": plainBlow(-5), "p": profile}.mustLoad(t, Options{Geometry: Geometry{Receivers: "p"}})
	if !strings.Contains(strings.Join(survey.Warnings, "\n"), "--elevations") {
		t.Errorf("got %q", survey.Warnings)
	}
}

func TestLoad_foldersAndZipsOfNodes(t *testing.T) {
	all := files{"line/notes.txt": "It rained.", "line/run/heartbeat": "", "line/run/traces.sgy": plainBlow(3)}
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for k, x := range []float64{-5, -9} {
		for _, trace := range plainBlow(x) {
			name := fmt.Sprintf("line/shot%d/N%d.sac", k+1, trace.Channel)
			data := nodefiles.SAC(fmt.Sprint("N", trace.Channel), morning, trace.Interval, trace.Receiver[0]-x, trace.Samples)
			entry, err := archive.Create(name)
			if all[name] = string(data); err == nil {
				_, err = entry.Write(data)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	all["line.zip"] = packed.String()
	for _, name := range []string{"line", "line.zip", "line/shot*/*.sac"} {
		checkShots(t, all.mustLoad(t, with(Records{Files: []string{name}})), 2)
	}
}

func TestLoad_continuousRecordsCutByShotTimes(t *testing.T) {
	all := files{"times": "Shot;Date;Time;X\n7;09.04.2024;10:00:20,5;-5\n8;09.04.2024;10:01:09,8;30\n9;09.04.2024;11:00:00;40\n"}
	for channel := range 12 {
		x, samples := 2*float64(channel), make([]float64, 140*500)
		for k := range samples {
			samples[k] = wave(math.Abs(x+5), float64(k)/500-20.5) + wave(math.Abs(x-30), float64(k)/500-69.8)
		}
		for part := range 2 { // the second shot lies across two files
			station, start := fmt.Sprint("N", channel+1), morning.Add(time.Duration(part)*70*time.Second)
			all[fmt.Sprint("nodes/", station, ".", part)] = string(nodefiles.MiniSEED(station, start, 500, samples[part*70*500:][:70*500]))
		}
	}
	given := Records{Files: []string{"nodes"}, Spacing: 2}
	if _, err := all.load(t, with(given)); err == nil || !strings.Contains(err.Error(), "--shot-times") {
		t.Errorf("got %v", err)
	}
	given.ShotTimes, given.Duration = "times", 0.5
	survey := all.mustLoad(t, with(given))
	checkShots(t, survey, 2)
	checkWarnings(t, survey, "no record holds the time of shot 9")
}
