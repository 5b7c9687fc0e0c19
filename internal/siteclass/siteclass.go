// Package siteclass classifies ground by its shear-wave speeds, as the seismic codes do.
package siteclass

const foot = 0.3048 // m

// ASCEDepth is what ASCE 7 averages over, in metres.
const ASCEDepth = 100 * foot

// Ground is what the codes ask of a profile. Speeds are averages by travel time, in m/s.
type Ground struct {
	Vs30   float64
	Vs100  float64 // over ASCEDepth
	Soil   float64 // m: the depth at which the edition's RockVs begins
	SoilVs float64 // over that depth
}

// Edition is a code's rules in one year.
type Edition struct {
	Name    string
	Classes []string // in the order of the code's table
	RockVs  float64  // m/s
	Of      func(Ground) string

	// Caution is what the code says against the class that Of gives, or empty.
	Caution func(Ground) string

	// Undecided is what only sampling and testing can settle.
	Undecided string
}

// Editions are those that every answer is given in.
var Editions = []Edition{
	{
		Name: "ASCE 7-22", Classes: []string{"A", "B", "BC", "C", "CD", "D", "DE", "E"}, RockVs: 2100 * foot,
		Of: asce22, Caution: soilOnRock(asce22), Undecided: undecidedInASCE,
	},
	{
		Name: "ASCE 7-16", Classes: []string{"A", "B", "C", "D", "E"}, RockVs: 2500 * foot,
		Of: asce16, Caution: soilOnRock(asce16), Undecided: undecidedInASCE,
	},
	{
		Name: "Eurocode 8 (2004)", Classes: []string{"A", "B", "C", "D", "E"}, RockVs: 800,
		Of: eurocode, Caution: weakCover,
		Undecided: "Vs cannot rule out type S1 (10 m or more of soft, highly plastic clay or silt) or type S2 (liquefiable soil or sensitive clay).",
	},
}

const undecidedInASCE = "Vs cannot rule out class F (liquefiable or collapsible soil, peat, or thick or highly plastic clay), " +
	"or class E for more than 3 m of soft clay."

// asce22 gives each class its upper limit.
func asce22(g Ground) string {
	for _, class := range []struct {
		name  string
		limit float64 // ft/s
	}{{"E", 500}, {"DE", 700}, {"D", 1000}, {"CD", 1450}, {"C", 2100}, {"BC", 3000}, {"B", 5000}} {
		if g.Vs100 <= class.limit*foot {
			return class.name
		}
	}
	return "A"
}

func asce16(g Ground) string {
	switch {
	case g.Vs100 < 600*foot:
		return "E"
	case g.Vs100 <= 1200*foot:
		return "D"
	case g.Vs100 <= 2500*foot:
		return "C"
	case g.Vs100 <= 5000*foot:
		return "B"
	}
	return "A"
}

// eurocode follows Table 3.1 of EN 1998-1. The table puts 360 m/s in both B and C, so the softer is taken.
func eurocode(g Ground) string {
	switch {
	case g.Soil >= 5 && g.Soil <= 20 && g.SoilVs <= 360:
		return "E"
	case g.Vs30 < 180:
		return "D"
	case g.Vs30 <= 360:
		return "C"
	case g.Vs30 <= 800:
		return "B"
	}
	return "A"
}

func soilOnRock(classOf func(Ground) string) func(Ground) string {
	return func(g Ground) string {
		if class := classOf(g); (class == "A" || class == "B") && g.Soil > 10*foot {
			return "over 3 m of soil may lie on the rock, which bars A and B unless the footing is within 3 m of it"
		}
		return ""
	}
}

func weakCover(g Ground) string {
	if eurocode(g) == "A" && g.Soil > 5 {
		return "over 5 m of weaker ground may lie on the rock, which is more than type A allows"
	}
	return ""
}
