package image

import (
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/noise"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/siteclass"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Answer is the figures for a design, and the content of answer.json. Each is for the ground under the spread, and each Interval holds 90 %.
type Answer struct {
	Verdict Verdict `json:"verdict,omitzero"`

	// InvestigationDepth is where the records cease to say much, in metres.
	InvestigationDepth float64 `json:"investigationDepth"`

	// Doubts say why the records constrain nothing, if that is so. The depth is then 0, and the figures are left out.
	Doubts []string `json:"doubts,omitempty"`

	Vs30         *stats.Interval `json:"vs30,omitempty"`      // m/s
	Extrapolated bool            `json:"extrapolated"`        // the records do not reach 30 m
	SiteClass    string          `json:"siteClass,omitempty"` // NEHRP's

	SiteClasses []siteclass.Odds `json:"siteClasses,omitempty"` // by edition

	// Period is the fundamental one of the soil above the RockDepth, in seconds: four times the time that a shear wave takes to cross it.
	// If the rock is not reached, PeriodAbove is the least that it may be.
	Period      *stats.Interval `json:"period,omitempty"`
	PeriodAbove float64         `json:"periodAbove,omitempty"`

	// RockDepth is where Vs reaches RockVs for good, in metres; nil if it does not within the InvestigationDepth.
	// RockBelow is then the least depth at which it may. RockDepths is the shallowest and the deepest along the spread.
	RockVs     float64         `json:"rockVs"`
	RockDepth  *stats.Interval `json:"rockDepth,omitempty"`
	RockBelow  float64         `json:"rockBelow,omitempty"`
	RockDepths stats.Range     `json:"rockDepths,omitzero"`

	// RockVp is set if there are only first arrivals, and so there is no Vs30. Rock is then where Vp reaches it, in m/s.
	RockVp float64 `json:"rockVp,omitempty"`

	Q          *stats.Interval `json:"q,omitempty"`          // of the ground through which the waves mostly run
	WaterTable *stats.Interval `json:"waterTable,omitempty"` // m; nil unless the records call for one

	// Given is what the user fixed or limited, in words. RockGiven is set if that includes the rock's top.
	Given     []string `json:"given,omitempty"`
	RockGiven bool     `json:"rockGiven,omitempty"`

	Layers    []Layer   `json:"layers,omitempty"`
	Anomalies []Anomaly `json:"anomalies,omitempty"` // there are none unless it is Detailed

	// SmallestVoids are those that would have been found, in order of depth. On a line they must run across it.
	SmallestVoids []SmallestVoid `json:"smallestVoids,omitempty"`

	Explained float64     `json:"explained"`          // the share of the records' weighted energy that the best layers explain
	Band      stats.Range `json:"band"`               // Hz
	AirSpeed  float64     `json:"airSpeed,omitempty"` // m/s, of an air wave that was found and taken out
	Sideways  bool        `json:"sideways"`           // the layers vary sideways
	Detailed  bool        `json:"detailed"`           // a section, a volume or a 3D inversion has added to them

	Section *Section   `json:"section,omitempty"` // nil unless one was fitted
	Volume  *Section   `json:"volume,omitempty"`  // likewise
	Along   []Chainage `json:"along,omitempty"`   // for a line whose ground varies
	Check   *Check     `json:"check3D,omitempty"`

	Data      []DataFit     `json:"data,omitempty"` // beside the waveforms
	Picks     *Picked       `json:"picks,omitempty"`
	Peak      *noise.Peak   `json:"hvPeak,omitempty"` // nil unless noise was recorded in three components
	Boreholes []BoreholeUse `json:"boreholes,omitempty"`

	EPSG int `json:"epsg,omitempty"` // of the survey's map

	Level  bool    `json:"level,omitempty"` // the layers lie level, and do not follow the surface
	Relief *Relief `json:"relief,omitempty"`

	// Parts are those of a long line, each with the X that it answers for. The line has no Layers, and its intervals hold all of theirs.
	Parts []Answer    `json:"parts,omitempty"`
	X     stats.Range `json:"x,omitzero"`
}

// Layer is the image between two interfaces of the best layers.
type Layer struct {
	Top stats.Range `json:"top"`         // m: the shallowest and the deepest along the spread
	Vs  [2]float64  `json:"vs"`          // m/s, near its top, and near its bottom or at the depth of investigation
	Vp  [2]float64  `json:"vp,omitzero"` // likewise, if first arrivals were fitted
	Q   float64     `json:"q,omitempty"`

	TopGiven bool `json:"topGiven,omitempty"` // the user fixed or limited it
	VsGiven  bool `json:"vsGiven,omitempty"`
}

// Section is the test of a section or a volume against the layers. The figures are shares of the records' weighted energy.
type Section struct {
	Kept         bool    `json:"kept"`
	Left         float64 `json:"left"`
	LeftByLayers float64 `json:"leftByLayers"`
	Withheld     bool    `json:"withheld"` // they are of withheld shots; if there are none, they are of the fitted ones
}

// Sectioned reports whether the image is a section, or that of some part of a long line is.
func (a Answer) Sectioned() bool {
	return a.Section != nil && a.Section.Kept || slices.ContainsFunc(a.Parts, Answer.Sectioned)
}

// Check compares the 3D solver's traces of one shot on a section with others, by their correlation.
type Check struct {
	Shot        string  `json:"shot"`
	WithSection float64 `json:"withSection"`
	WithRecords float64 `json:"withRecords"`
}

// Relief is the shape of the surface.
type Relief struct {
	Elevations stats.Range `json:"elevations"` // m, at the stations
	Steepest   float64     `json:"steepest"`   // degrees
	Followed   bool        `json:"followed"`   // or else the ground is taken as flat
	Cosine     float64     `json:"cosine"`     // of the slope: its mean
}

func (r *Relief) String() string {
	return (&scales.Relief{Elevations: r.Elevations, Steepest: r.Steepest, Followed: r.Followed}).String()
}

func (i *Image) answer(reach map[*layers.Part]float64, options Options) Answer {
	var parts []Answer
	for _, part := range i.estimate.Parts {
		parts = append(parts, i.answerFor(part, reach[part], options.RockVs))
	}
	classes := classify(i.estimate.Parts, parts)
	a := parts[0]
	if len(parts) > 1 {
		a = joined(parts)
		a.describe(i.estimate.Scales)
	}
	a.SiteClasses, a.EPSG = classes, options.EPSG
	a.Given, a.Along = given(options.Known), i.along(reach, options.RockVs)
	a.describeData(i.estimate, options)
	return a
}

func (a *Answer) describe(s *scales.Scales) {
	a.Band = s.Band
	if r := s.Relief; r != nil {
		a.Relief = &Relief{r.Elevations, r.Steepest, r.Followed, r.Cosine}
	}
}

// joined is the answer for a line from those of its parts. Each interval holds those of all the parts that have an answer.
func joined(parts []Answer) Answer {
	a := Answer{Parts: parts, RockVs: parts[0].RockVs, Sideways: true}
	var answered []Answer
	var doubts []string
	for _, part := range parts {
		a.Explained += part.Explained / float64(len(parts))
		a.Detailed = a.Detailed || part.Detailed
		a.AirSpeed = max(a.AirSpeed, part.AirSpeed)
		doubts = append(doubts, part.Doubts...)
		if part.Vs30 != nil {
			answered = append(answered, part)
		}
	}
	if answered == nil {
		a.Doubts = doubts
		return a
	}
	around := func(of func(Answer) *stats.Interval) *stats.Interval {
		all := stats.Interval{Low: math.Inf(1)}
		for _, part := range answered {
			i := of(part)
			if i == nil {
				return nil
			}
			all = all.With(i.Low).With(i.High)
			all.Value += i.Value / float64(len(answered))
		}
		return &all
	}
	a.Vs30 = around(func(a Answer) *stats.Interval { return a.Vs30 })
	var length, slowness float64 // the line's Vs30 keeps the mean travel time, as a part's does
	for _, part := range answered {
		slowness += part.X.Span() / part.Vs30.Value
		length += part.X.Span()
	}
	a.Vs30.Value = a.Vs30.Range().Clamp(length / slowness)
	a.RockDepth = around(func(a Answer) *stats.Interval { return a.RockDepth })
	a.Period = around(func(a Answer) *stats.Interval { return a.Period })
	a.Q = around(func(a Answer) *stats.Interval { return a.Q })
	a.WaterTable = around(func(a Answer) *stats.Interval { return a.WaterTable })
	a.SiteClass = nehrpClasses(*a.Vs30)
	a.SmallestVoids = leastSure(answered)
	a.InvestigationDepth = math.Inf(1)
	rock, shallowest, shortest := stats.Empty(), math.Inf(1), math.Inf(1)
	for _, part := range answered {
		a.InvestigationDepth = min(a.InvestigationDepth, part.InvestigationDepth)
		a.Extrapolated = a.Extrapolated || part.Extrapolated
		a.RockGiven = a.RockGiven || part.RockGiven
		rock = rock.With(part.RockDepths[0]).With(part.RockDepths[1])
		if part.RockDepth != nil {
			part.RockBelow = part.RockDepth.Low
		}
		if part.Period != nil {
			part.PeriodAbove = part.Period.Low
		}
		shallowest, shortest = min(shallowest, part.RockBelow), min(shortest, part.PeriodAbove)
	}
	if a.RockDepth != nil {
		a.RockDepths = rock
	} else {
		a.RockBelow, a.PeriodAbove = shallowest, shortest
	}
	return a
}

func given(known ground.Known) (list []string) {
	add := func(what string, r stats.Range, unit string) {
		switch {
		case r == stats.Range{}:
		case r.Span() == 0:
			list = append(list, fmt.Sprintf("%s %.4g%s", what, r[0], unit))
		default:
			list = append(list, fmt.Sprintf("%s %.4g to %.4g%s", what, math.Round(1e3*r[0])/1e3, r[1], unit))
		}
	}
	for k, l := range known.Layers {
		add(fmt.Sprintf("top of layer %d at", k+1), l.Top, " m")
		add(fmt.Sprintf("Vs of layer %d", k+1), l.Vs, " m/s")
		add(fmt.Sprintf("density of layer %d", k+1), stats.Range{l.Density, l.Density}, " kg/m³")
	}
	add("water table at", known.WaterTable, " m")
	add("Q", known.Q, "")
	add("density", stats.Range{known.Density, known.Density}, " kg/m³")
	add("Vp/Vs", stats.Range{known.DryRatio, known.DryRatio}, "")
	return list
}
