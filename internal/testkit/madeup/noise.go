package madeup

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/testkit/nodefiles"
)

// Array is three-component stations that listen to forces scattered over the surface. Its waves are those of each force in the lossy
// ground, summed. Nothing makes them a diffuse field.
type Array struct {
	Stations [][2]float64 `json:"stations"` // m
	Minutes  int          `json:"minutes"`

	// The sources lie within Sector degrees about the direction Bearing. 360 is all around.
	Sector  float64 `json:"sector"`
	Bearing float64 `json:"bearing"`

	Local float64 `json:"local"` // the amplitude of what each station has to itself, over that of the waves
}

// NoiseRate is the samples in a second.
const NoiseRate = 64

// NoiseStart is the time of the first sample.
var NoiseStart = time.Date(2024, 5, 6, 7, 0, 0, 0, time.UTC)

// Triangles has a station in the middle, and three on each of some circles.
func Triangles(radii ...float64) [][2]float64 {
	stations := [][2]float64{{0, 0}}
	for ring, radius := range radii {
		for corner := range 3 {
			sin, cos := math.Sincos(2 * math.Pi * (float64(corner)/3 + 0.14*float64(ring)))
			stations = append(stations, [2]float64{radius * cos, radius * sin})
		}
	}
	return stations
}

// Deep draws a site whose rock lies from 15 to 80 m down, with a hammer line that seldom reaches it, and an array.
// On every third site the noise comes from one side.
func Deep(seed uint64) (Flat, Array) {
	d := dice{rand.New(rand.NewPCG(seed, 26))}
	f := Flat{Seed: seed, Spacing: 2, Highest: d.between(60, 140), Noise: d.between(0.05, 1)}
	f.Line(24, 2+d.IntN(3))
	rock, water := d.between(15, 80), d.between(1, 15)
	strata := d.soils(0, rock, 330)
	if d.chance(0.5) {
		strata = append(strata, d.rock(weatheredRock, rock, rock+d.between(5, 25)))
	}
	strata = append(strata, d.rock(freshRock, strata[len(strata)-1].bottom, 150))
	f.Layers, f.About = d.layers(strata, water), fmt.Sprintf("%s, %s at %.0f m", strata[0].name, strata[len(strata)-1].name, strata[len(strata)-2].bottom)
	outer := d.between(40, 70)
	a := Array{Stations: Triangles(outer/9, outer/3, outer), Minutes: 20, Sector: 360, Bearing: 360 * d.Float64(), Local: d.between(0.1, 0.5)}
	if seed%3 == 0 {
		a.Sector = d.between(30, 90)
		f.About += fmt.Sprintf("; noise within %.0f°", a.Sector)
	}
	return f, a
}

// source is a force at some place, with its standard deviations down and sideways.
type source struct {
	at             [2]float64
	down, sideways float64
}

// sources lie from one and a half to twelve radii away. The further ones are stronger, or only the nearest would count.
func (a Array) sources(d dice) (sources []source) {
	const count = 24
	radius, sideways := 0.0, d.between(0.3, 1)
	for _, at := range a.Stations {
		radius = max(radius, math.Hypot(at[0], at[1]))
	}
	for range count {
		distance := d.between(1.5, 12)
		sin, cos := math.Sincos((a.Bearing + a.Sector*(d.Float64()-0.5)) * math.Pi / 180)
		strength := distance * d.between(0.5, 2)
		sources = append(sources, source{[2]float64{radius * distance * cos, radius * distance * sin}, strength, sideways * strength})
	}
	return sources
}

// transfer gives the motion down, east and north of each station, under each source's force down, east and north.
func (a Array) transfer(f Flat, sources []source, frequency float64, workspace *layered.Workspace) (byForce [][]complex128) {
	sampling := layered.Sampling{Frequency: frequency, Slowest: slowestPhase * f.leastVs(), MotionOnly: true}
	for _, s := range sources {
		for _, at := range a.Stations {
			r := math.Hypot(at[0]-s.at[0], at[1]-s.at[1])
			sampling.Readings = append(sampling.Readings,
				layered.Reading{{Offset: r, Vertical: 1}}, layered.Reading{{Offset: r, Crossed: 1}}, layered.Reading{{Offset: r, Radial: 1}}, layered.Reading{{Offset: r, Transverse: 1}})
		}
	}
	motion := layered.NewTransform(sampling).Respond(workspace, f.Ground(), nil)[0].Motion
	for _, s := range sources {
		var down, east, north []complex128
		for _, at := range a.Stations {
			vertical, crossed, radial, transverse := motion[0], motion[1], motion[2], motion[3]
			sin, cos := math.Sincos(math.Atan2(at[1]-s.at[1], at[0]-s.at[0]))
			x, y, v, h := complex(cos, 0), complex(sin, 0), complex(s.down, 0), complex(s.sideways, 0)
			down = append(down, v*vertical, v*crossed*x, v*crossed*y)
			east = append(east, -h*crossed*x, h*(radial*x*x+transverse*y*y), h*(radial-transverse)*x*y)
			north = append(north, -h*crossed*y, h*(radial-transverse)*x*y, h*(radial*y*y+transverse*x*x))
			motion = motion[4:]
		}
		byForce = append(byForce, down, east, north)
	}
	return byForce
}

// Listen gives the motion down, east and north of each station in turn. Each minute has its own loudness of each source,
// and the ground's transfer is taken as constant over each fortieth of the frequency.
func (a Array) Listen(f Flat) [][]float64 {
	const lowest, highest, ratio, minute = 0.3, 22, 1.025, 60 * NoiseRate
	d := dice{rand.New(rand.NewPCG(f.Seed, 27))}
	sources, channels := a.sources(d), 3*len(a.Stations)
	random := func() complex128 { return complex(d.NormFloat64(), d.NormFloat64()) }
	var transfers [][][]complex128
	var workspace layered.Workspace
	for frequency := lowest * math.Sqrt(ratio); frequency < highest*ratio; frequency *= ratio {
		transfers = append(transfers, a.transfer(f, sources, frequency, &workspace))
	}
	records, fft := make([][]float64, channels), fourier.NewFFT(minute)
	for range a.Minutes {
		spectra, loudness := make([][]complex128, channels), make([]float64, len(sources))
		for c := range spectra {
			spectra[c] = make([]complex128, minute/2+1)
		}
		for s := range loudness {
			loudness[s] = math.Exp(0.5 * d.NormFloat64())
		}
		for k := int(lowest*60) + 1; k < highest*60; k++ {
			transfer, level := transfers[int(math.Log(float64(k)/60/lowest)/math.Log(ratio))], 0.0
			for force, motion := range transfer {
				size := complex(loudness[force/3], 0) * random()
				for c, u := range motion {
					spectra[c][k] += size * u
				}
				level += math.Pow(cmplx.Abs(motion[0]), 2)
			}
			for c := range spectra { // the sources' spectrum is such that the middle station's is white
				spectra[c][k] = spectra[c][k]/complex(math.Sqrt(level), 0) + complex(a.Local, 0)*random()
			}
		}
		for c := range records {
			for k := highest * 60; k < minute/2; k++ {
				spectra[c][k] = complex(a.Local, 0) * random()
			}
			records[c] = append(records[c], fft.Sequence(nil, spectra[c])...)
		}
	}
	return records
}

// Files are a MiniSEED file for each station, and a table of their positions, by name.
func (a Array) Files(records [][]float64) map[string][]byte {
	files := map[string][]byte{"stations.csv": []byte("station,x,y\n")}
	for k, at := range a.Stations {
		name := fmt.Sprint("S", k+1)
		files["stations.csv"] = fmt.Appendf(files["stations.csv"], "%s,%.3f,%.3f\n", name, at[0], at[1])
		for c, sensor := range []string{"HHZ", "HHE", "HHN"} {
			files[name+".mseed"] = append(files[name+".mseed"], nodefiles.Channel(name, sensor, NoiseStart, NoiseRate, records[3*k+c])...)
		}
	}
	return files
}

// Keep records the array on some ground into a folder, unless that is there already.
func (a Array) Keep(f Flat, dir string) error {
	return keepFiles(dir, func(partial string) error {
		for name, data := range a.Files(a.Listen(f)) {
			if err := os.WriteFile(filepath.Join(partial, name), data, 0o644); err != nil {
				return err
			}
		}
		return nil
	})
}
