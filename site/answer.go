package site

import (
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Answer is the figures for a design, for the ground under the spread. If its grade is None, it has only the Verdict.
type Answer struct {
	Verdict Verdict

	Vs30         *Interval // m/s
	SiteClass    string    // NEHRP's, such as D, or "C to D" if the interval spans two
	Extrapolated bool      // the records do not reach 30 m

	// SiteClasses are by ASCE 7-22, ASCE 7-16 and Eurocode 8 of 2004.
	SiteClasses []Classification

	// Period is the fundamental one of the soil above the RockDepth, in seconds. It is nil without that depth.
	Period *Interval

	// InvestigationDepth is where the records cease to say much, in metres.
	InvestigationDepth float64

	// RockDepth is where Vs reaches Options.RockVs for good, in metres. It is nil if that is below the InvestigationDepth.
	// RockBelow is then the least depth at which there may be rock.
	RockDepth *Interval
	RockBelow float64

	// Given is what Options.Known fixed or limited, in words. RockGiven is set if that includes the rock's top.
	Given     []string
	RockGiven bool

	// Layers are nil for a long line, which has other layers in each of its parts.
	Layers []Layer

	// Along has the figures at about each receiver of a line whose ground varies.
	Along []Chainage

	// Detailed is set if a section, a volume or a 3D inversion has added to the layers. Only then are there any Anomalies.
	Detailed  bool
	Anomalies []Anomaly

	// SmallestVoids are those that would have been found, in order of depth. On a line they must run across it.
	SmallestVoids []SmallestVoid

	// Sectioned is set if the image is a section, or that of some part of a long line is.
	Sectioned bool

	// Volume is set if the image is one: the 3D solver has fitted it to stations over an area.
	Volume bool

	// Check is nil unless Options.CheckIn3D asked for it, and there is a section.
	Check *Check

	// Data are how the image fits what was recorded beside the waveforms.
	Data []DataFit

	// RockVp is set if only first arrivals could be fitted. There is then no Vs30, and rock is where Vp reaches this speed, in m/s.
	RockVp float64

	WaterTable *Interval // m; nil unless the records call for one
	Picks      int       // the number of first arrivals
	Peak       string    // of the noise's H/V, in words; empty without three components

	AirSpeed   float64 // m/s, of an air wave that was found and taken out; 0 if none was
	Topography string  // how the surface was treated, in words; empty if no elevation is known
}

// Classification is a site's class by one edition of a code, as far as Vs decides it.
type Classification struct {
	Edition       string
	Class         string             // the likeliest
	Probabilities map[string]float64 // by class, from 0.01 to 1
	Caution       string             // what the code may hold against these classes here; mostly empty
	Undecided     string             // what only sampling and testing can settle
}

// DataFit is that of one kind: coherencies, hv, dispersion, arrivals or boreholes.
type DataFit struct {
	Kind string

	// Misfit is the root-mean-square of the differences: in seconds for arrivals, as they are for coherencies, and else in the logarithm.
	Misfit float64

	LeftOut   bool // since the waveforms refuse them
	Disagrees bool // with the other data
	Summary   string
}

// Verdict is the one judgement of an image.
type Verdict struct {
	Grade  Grade
	Reason string // with the figure that decided
}

// Grade says how far an answer can be relied on.
type Grade string

// The grades, from the best to the worst.
const (
	Good Grade = Grade(image.Good) // the image explains the records
	Fair Grade = Grade(image.Fair) // it explains most of them, and its intervals allow for the rest
	Poor Grade = Grade(image.Poor) // it is a guide, not a basis for a design
	None Grade = Grade(image.None) // the records constrain nothing
)

// Interval is an estimate with its 5 % and 95 % limits.
type Interval struct{ Value, Low, High float64 }

// Layer is the image between two interfaces.
type Layer struct {
	Top problem.Range // m: the shallowest and the deepest along the spread
	Vs  [2]float64    // m/s, near its top, and near its bottom or at the depth of investigation
	Q   float64

	TopGiven, VsGiven bool // Options.Known fixed or limited it
}

// Chainage is the figures under one place on a line. They mean what they do in an Answer.
type Chainage struct {
	X, Y      float64 // m
	Vs30      Interval
	RockDepth *Interval
	RockBelow float64
}

// Check compares the 3D solver's traces of one shot on a section with others, by their correlation.
type Check struct {
	Shot                     string
	WithSection, WithRecords float64
}

// Anomaly is a body whose Vs stands outside the intervals of the layers around it. A line cannot tell one under it from one beside it.
type Anomaly struct {
	Center   [3]float64 // x, y and depth, m
	Size     [3]float64 // along those, m; a line has none along y
	Vs       float64    // m/s, where it differs most
	Contrast float64    // there, relative to the layers

	// Shape is set for a body that was fitted as an ellipsoid. Its Vs is then that at its center, and 0 for a void.
	Shape *Shape
}

// Shape has the intervals of an Anomaly's figures.
type Shape struct {
	Center, Size [3]Interval
	Vs           Interval

	Void    bool
	Flooded bool // it is a void below the water table
	InDoubt bool // a void and a very soft body fit about as well
}

// SmallestVoid is in metres. It holds under nine tenths of the spread.
type SmallestVoid struct{ Depth, Diameter float64 }

func newShape(s *image.Shape) *Shape {
	if s == nil {
		return nil
	}
	shape := &Shape{Vs: Interval(s.Vs), Void: s.Void, Flooded: s.Flooded, InDoubt: s.InDoubt}
	for axis := range s.Center {
		shape.Center[axis], shape.Size[axis] = Interval(s.Center[axis]), Interval(s.Size[axis])
	}
	return shape
}

func newAnswer(a image.Answer) Answer {
	answer := Answer{
		Verdict: Verdict{Grade(a.Verdict.Grade), a.Verdict.Reason},
		Vs30:    (*Interval)(a.Vs30), SiteClass: a.SiteClass, Extrapolated: a.Extrapolated, InvestigationDepth: a.InvestigationDepth,
		RockDepth: (*Interval)(a.RockDepth), RockBelow: a.RockBelow, Given: a.Given, RockGiven: a.RockGiven, AirSpeed: a.AirSpeed,
		Detailed: a.Detailed, Sectioned: a.Sectioned(), Volume: a.Volume != nil && a.Volume.Kept, Check: (*Check)(a.Check),
	}
	answer.RockVp, answer.WaterTable = a.RockVp, (*Interval)(a.WaterTable)
	answer.Period = (*Interval)(a.Period)
	for _, odds := range a.SiteClasses {
		answer.SiteClasses = append(answer.SiteClasses, Classification(odds))
	}
	for _, d := range a.Data {
		answer.Data = append(answer.Data, DataFit{string(d.Kind), d.Misfit, d.Use == layers.Refused, d.Disagrees, d.String()})
	}
	if a.Picks != nil {
		answer.Picks = a.Picks.Count
	}
	if a.Peak != nil {
		answer.Peak = a.Peak.String()
	}
	for _, c := range a.Along {
		answer.Along = append(answer.Along, Chainage{c.X, c.Y, Interval(c.Vs30), (*Interval)(c.RockDepth), c.RockBelow})
	}
	for _, l := range a.Layers {
		answer.Layers = append(answer.Layers, Layer{problem.Range(l.Top), l.Vs, l.Q, l.TopGiven, l.VsGiven})
	}
	for _, found := range a.Anomalies {
		answer.Anomalies = append(answer.Anomalies, Anomaly{found.Center, found.Size, found.Vs, found.Contrast, newShape(found.Shape)})
	}
	for _, v := range a.SmallestVoids {
		answer.SmallestVoids = append(answer.SmallestVoids, SmallestVoid(v))
	}
	if a.Relief != nil {
		answer.Topography = a.Relief.String()
	}
	return answer
}
