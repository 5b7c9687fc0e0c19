package seismic

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

const (
	segyTextSize   = 3200
	segyHeaderSize = 3600
	tapeLabelSize  = 128
)

// Offsets in the file of the binary header's fields: the standard's byte numbers less one.
const (
	binTracesPerRecord = 3212
	binInterval        = 3216
	binSamples         = 3220
	binFormat          = 3224
	binUnits           = 3254
	binPolarity        = 3256
	binRevision        = 3500
	binFixedLength     = 3502
	binTextHeaders     = 3504

	// Revision 2.
	binLongSamples   = 3268
	binExactInterval = 3272
	binByteOrder     = 3296
	binExtensions    = 3506
	binTraceCount    = 3512
	binFirstTrace    = 3520
	binTrailers      = 3528
)

const byteOrderMark = 0x01020304

// Polarity codes: the sign of a sample when a geophone moves up. The first is SEG's standard.
const upIsNegative, upIsPositive = 1, 2

var (
	firstCard = regexp.MustCompile(`^C ?0?1 `)
	endOfText = regexp.MustCompile(`(?i)\(\( *(SEG: *)?End *Text *\)\)`)
)

// segyText decodes a textual header, which is EBCDIC if that makes more of it blank.
func segyText(data []byte) string {
	if bytes.Count(data, []byte{0x40}) <= bytes.Count(data, []byte{' '}) {
		return string(data)
	}
	var text strings.Builder
	for _, b := range data {
		text.WriteRune(charmap.CodePage037.DecodeByte(b))
	}
	return text.String()
}

// startsLikeSEGY asks for the first card's number in ASCII only, where a table could start with a C too.
func startsLikeSEGY(data []byte) bool {
	const ebcdicC = 0xc3
	card := data[:min(len(data), 80)]
	return firstCard.Match(card) || bytes.HasPrefix(card, []byte{ebcdicC}) && strings.HasPrefix(segyText(card), "C")
}

func readSEGY(data []byte, options Options) (*File, error) {
	if len(data) > tapeLabelSize && string(data[4:6]) == "SY" && string(data[9:15]) == "RECORD" {
		data = data[tapeLabelSize:]
	}
	if len(data) < segyHeaderSize {
		return nil, errOtherFormat
	}
	// Format codes are below 256, so their zero byte shows the byte order.
	whole := block{data, data[binFormat] == 0}
	code := whole.uint16(binFormat)
	file := &File{Format: SEGY, ByteOrder: whole.order(), SampleFormat: code, UnitLength: 1}
	encoding, err := chooseEncoding(code, options.SampleFormat)
	if err != nil {
		return nil, err
	}
	revision := segyRevision(whole)
	if mark := whole.uint32(binByteOrder); revision == 2 && (mark == 0x02010403 || mark == 0x03040102) {
		return nil, errors.New("the SEG-Y file has its bytes swapped in pairs: convert it to big-endian or little-endian")
	}
	traces, err := locateSEGYTraces(file, whole, revision, encoding.size)
	if err != nil {
		return nil, err
	}
	if options.SampleFormat == "" {
		encoding = checkFloats(file, encoding, traces, segyText(data[:segyTextSize]))
	}
	switch whole.uint16(binUnits) {
	case 1:
		file.Units = "METERS"
	case 2:
		file.Units, file.UnitLength = "FEET", metresPerFoot
	}
	defaults := traceDefaults{interval: float64(whole.uint16(binInterval)), revision: revision, axes: segyAxes(whole)}
	if revision == 2 {
		defaults.exactInterval = max(whole.float64(binExactInterval), 0)
	}
	file.addTraces(traces, encoding, defaults)
	if expected := whole.int16(binTracesPerRecord); len(traces) < expected {
		file.warn(AboutLayout, "the header gives %d traces per record, but the file has %d: it may be truncated", expected, len(traces))
	}
	return file, nil
}

func chooseEncoding(code int, override SampleFormat) (encoding, error) {
	const fixedPointWithGain = 4
	if override != "" && code <= 16 {
		return segyEncodings[overrideCodes[override]], nil
	}
	if found, known := segyEncodings[code]; known {
		return found, nil
	}
	if code == fixedPointWithGain {
		return encoding{}, errors.New("SEG-Y sample format 4 (fixed point with gain) is obsolete and is not read: convert the file to IEEE floats")
	}
	return encoding{}, fmt.Errorf("%d is not a SEG-Y sample format: %w", code, errOtherFormat)
}

// segyRevision returns the major revision. Writers disagree on which of the two bytes holds it, and in revision 0
// they may hold anything. A file of revision 1 with the byte-order mark of revision 2 has its other fields too, as WriteSEGY's do.
func segyRevision(whole block) int {
	switch major := int(cmp.Or(whole.data[binRevision], whole.data[binRevision+1])); {
	case major == 1 && whole.data[binRevision+1] == 0 && whole.uint32(binByteOrder) == byteOrderMark:
		return 2
	case major <= 2:
		return major
	}
	return 0
}

// segyAxes also goes by the textual header, where earlier releases said that z is up.
func segyAxes(whole block) Axes {
	switch code := whole.uint16(binPolarity); {
	case code == upIsNegative:
		return SEGAxes
	case code == upIsPositive || strings.Contains(segyText(whole.data[:segyTextSize]), "positive up"):
		return 0
	}
	return UnstatedAxes
}

// locateSEGYTraces finds the traces. Headers often contradict each other about lengths, so it takes the first
// reading in which whole traces fill the file.
func locateSEGYTraces(file *File, whole block, revision, sampleSize int) ([]rawTrace, error) {
	layout := traceLayout{format: SEGY, sampleSize: sampleSize, samples: whole.uint16(binSamples)}
	end := len(whole.data)
	if revision == 2 {
		layout.samples = cmp.Or(whole.uint32(binLongSamples), layout.samples)
		if layout.extensions = whole.uint32(binExtensions); whole.data[binRevision+1] > 0 {
			layout.extensions = whole.uint16(binExtensions) // revision 2.1 halves the field
		}
		layout.limit = int(min(whole.word(binTraceCount, 8), MaxTraces+1))
		end = max(end-segyTextSize*max(whole.int32(binTrailers), 0), 0)
	}
	var firstErr error
	for _, start := range firstTraceOffsets(whole, revision) {
		if start+traceHeaderSize > end {
			firstErr = cmp.Or(firstErr, fmt.Errorf("the SEG-Y file is truncated: it ends at byte %d, before its first trace", len(whole.data)))
			continue
		}
		own := whole.uint16(start + trcSamples)
		agree := own == layout.samples
		for _, perTrace := range []bool{agree, !agree} {
			layout.perTrace = perTrace || layout.samples == 0
			traces, err := layout.locate(whole.slice(0, end), start)
			if err != nil {
				firstErr = cmp.Or(firstErr, err)
				continue
			}
			if used := len(traces[0].samples.data) / sampleSize; !agree && own != 0 && layout.samples != 0 && layout.samples < 1<<16 {
				file.warn(AboutLayout, "the file header gives %d samples per trace and the trace header %d: %d fits the file's size",
					layout.samples, own, used)
			}
			return traces, nil
		}
	}
	return nil, firstErr
}

// firstTraceOffsets lists where the traces may start, the likeliest first.
func firstTraceOffsets(whole block, revision int) []int {
	if offset := whole.word(binFirstTrace, 8); revision == 2 && offset >= segyHeaderSize && offset <= MaxBytes {
		return []int{int(offset)}
	}
	count := whole.int16(binTextHeaders)
	declared := segyHeaderSize + segyTextSize*count
	switch {
	case count == -1: // as many as come before a closing stanza
		for end := segyHeaderSize + segyTextSize; end <= len(whole.data); end += segyTextSize {
			if endOfText.MatchString(segyText(whole.data[end-segyTextSize : end])) {
				return []int{end}
			}
		}
	case count > 0 && revision > 0:
		return []int{declared}
	case count > 0 && declared < len(whole.data): // unassigned in revision 0, yet some writers use it
		return []int{declared, segyHeaderSize}
	}
	return []int{segyHeaderSize}
}
