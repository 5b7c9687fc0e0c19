package seismic

import (
	"regexp"
	"strings"
)

// A SEED channel's code has a letter each for the band, the instrument and its direction or place.
// These match the last two, and are narrow enough to pass over names such as GEO and VER that people give their geophones.
var otherInstruments = []struct {
	code     *regexp.Regexp
	measures string
}{
	{regexp.MustCompile(`^D.$`), pressure},
	{regexp.MustCompile(`^K.$`), "temperature"},
	{regexp.MustCompile(`^J.$`), "rotation"},
	{regexp.MustCompile(`^[FQ].$`), "an electric or magnetic field"},
	{regexp.MustCompile(`^(I[OID]|W[SD]|RO)$`), "the weather"},
	{regexp.MustCompile(`^(A[ZNEXY12]|M[ZNEUVW1-6]|E[ACIPX\d]|C[ACDELOQ])$`), "the instrument's own state"},
}

// readSensorCode takes the kind of a node's sensor and its direction from the channel's code.
func (t *Trace) readSensorCode() {
	code := strings.ToUpper(t.Node.Sensor[strings.LastIndexByte(t.Node.Sensor, '.')+1:])
	for _, other := range otherInstruments {
		if len(code) == 3 && other.code.MatchString(code[1:]) {
			t.Measures = other.measures
			return
		}
	}
	switch code[max(len(code)-1, 0):] {
	case "Z":
		t.Component = Z
	case "N":
		t.Component, t.Azimuth = Horizontal, new(0.0)
	case "E":
		t.Component, t.Azimuth = Horizontal, new(90.0)
	case "X", "R":
		t.Component = X
	case "Y", "T":
		t.Component = Y
	case "1", "2":
		if len(code) == 3 && code[0] >= 'A' && code[1] >= 'A' && code[:2] != "CH" { // and not a channel's number
			t.Component = Horizontal
		}
	}
}
