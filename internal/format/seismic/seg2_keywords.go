package seismic

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// keywords maps SEG-2 keywords, in capitals, to their values.
type keywords map[string]string

var keywordInText = regexp.MustCompile(`[A-Z][A-Z_]{3,}[ \t][ -~]*`)

// readKeywords follows the length before each string, as revision 0 has no terminators.
// Where the lengths lead astray, it picks the remaining keywords out of the bytes.
func readKeywords(b block, terminator []byte) keywords {
	found := keywords{}
	offset := 0
	for offset+2 <= len(b.data) {
		size := b.uint16(offset)
		if size < 2 || offset+size > len(b.data) {
			break
		}
		text, _, _ := bytes.Cut(b.data[offset+2:offset+size], []byte{0})
		found.add(string(bytes.TrimSuffix(text, terminator)))
		offset += size
	}
	if offset+2 <= len(b.data) && (offset == 0 || b.uint16(offset) != 0) {
		for _, text := range keywordInText.FindAll(b.data[offset:], -1) {
			found.add(string(text))
		}
	}
	return found
}

func (k keywords) add(text string) {
	text = strings.TrimFunc(strings.ToValidUTF8(text, "?"), func(r rune) bool { return r <= ' ' })
	if end := strings.IndexFunc(text, unicode.IsSpace); end > 0 {
		k[strings.ToUpper(text[:end])] = strings.TrimSpace(text[end:])
	}
}

const metresPerFoot = 0.3048

var seg2UnitLengths = map[string]float64{
	"": 1, "NONE": 1, "M": 1, "METER": 1, "METERS": 1, "METRE": 1, "METRES": 1,
	"FT": metresPerFoot, "FOOT": metresPerFoot, "FEET": metresPerFoot,
	"INCH": 0.0254, "INCHES": 0.0254, "CM": 0.01, "CENTIMETERS": 0.01, "CENTIMETRES": 0.01,
}

func (f *File) setSEG2Units(units string) {
	length, known := seg2UnitLengths[strings.ToUpper(units)]
	if !known {
		f.warn(AboutGeometry, "UNITS %.40q is not a known unit of length, so the locations cannot be used", units)
	}
	f.Units, f.UnitLength = units, length
}

// seg2Header is a trace's keywords, with the file's as defaults.
type seg2Header struct {
	file        *File
	own, shared keywords
}

func (h seg2Header) text(key string) string { return cmp.Or(h.own[key], h.shared[key]) }

// numbers returns the leading numbers of a value, or nil. Software on a localised system writes decimal commas.
func (h seg2Header) numbers(key string, topic Topic) []float64 {
	text := h.text(key)
	fields := strings.Fields(text)
	if strings.Contains(text, ".") || strings.Contains(text, ", ") || strings.Count(text, ",") > len(fields) {
		fields = strings.Fields(strings.ReplaceAll(text, ",", " "))
	}
	var values []float64
	for _, field := range fields {
		value, err := strconv.ParseFloat(strings.Replace(field, ",", ".", 1), 64)
		if err != nil || !isFinite(value) {
			break
		}
		values = append(values, value)
	}
	if values == nil && text != "" {
		h.file.warn(topic, key+" %.40q is not a number and is ignored", text)
	}
	return values
}

// number returns 0 where the header gives none.
func (h seg2Header) number(key string, topic Topic) float64 {
	if values := h.numbers(key, topic); values != nil {
		return values[0]
	}
	return 0
}

func (h seg2Header) whole(key string) int {
	if value := h.number(key, AboutLayout); math.Abs(value) <= math.MaxInt32 {
		return int(value)
	}
	return 0
}

func (h seg2Header) location(key string) []float64 {
	values := h.numbers(key, AboutGeometry)
	return values[:min(len(values), 3)]
}

func (h seg2Header) trace(place int) Trace {
	kind := strings.ToUpper(h.text("TRACE_TYPE"))
	trace := Trace{
		HeaderInterval:  h.number("SAMPLE_INTERVAL", AboutInterval),
		Descaling:       h.number("DESCALING_FACTOR", AboutLayout),
		Stack:           max(h.whole("STACK"), 0),
		Reversed:        strings.HasPrefix(h.text("POLARITY"), "-1"),
		Dead:            kind == "DEAD",
		Auxiliary:       kind == "TEST_DATA" || kind == "UPHOLE" || kind == "RADAR_DATA" || strings.HasPrefix(kind, "AUX"),
		Component:       h.component(),
		Source:          h.location("SOURCE_LOCATION"),
		Receiver:        h.location("RECEIVER_LOCATION"),
		Channel:         cmp.Or(h.whole("CHANNEL_NUMBER"), place),
		Record:          h.whole("SHOT_SEQUENCE_NUMBER"),
		SourceStation:   h.whole("SOURCE_STATION_NUMBER"),
		ReceiverStation: h.whole("RECEIVER_STATION_NUMBER"),
	}
	if strings.Contains(strings.ToUpper(h.text("RECEIVER")), "HYDROPHONE") {
		trace.Measures = pressure
	}
	trace.Interval = max(trace.HeaderInterval, 0)
	if delay := h.numbers("DELAY", AboutDelay); delay != nil {
		trace.HeaderDelay, trace.Delay = &delay[0], delay[0]
	}
	summit := strings.Contains(strings.ToUpper(h.file.Instrument), "SUMMIT X") || h.text("UNIT_UNIQUE_ID") != ""
	if summit && trace.Delay > 0 {
		h.file.warn(AboutDelay, "DELAY is %g, but DMT Summit recorders write the time before the trigger as positive: "+
			"the first sample is taken to be at %g s", trace.Delay, -trace.Delay)
		trace.Delay = -trace.Delay
	}
	return trace
}

func (h seg2Header) component() Component {
	sensor := strings.ToUpper(h.text("RECEIVER"))
	switch direction := Component(strings.ToLower(h.text("REGISTRATION_DIRECTION"))); {
	case direction == X || direction == Y || direction == Z:
		return direction
	case strings.Contains(sensor, "VERTICAL"):
		return Z
	case strings.Contains(sensor, "INLINE"), strings.Contains(sensor, "SV_HORIZONTAL"):
		return X
	case strings.Contains(sensor, "CROSSLINE"), strings.Contains(sensor, "SH_HORIZONTAL"):
		return Y
	case strings.Contains(sensor, "HORIZONTAL"):
		return Horizontal
	}
	return ""
}
