package seismic

import (
	"bytes"
	"errors"
	"fmt"
)

// The layout of SEG-2 (Pullan 1990): a file descriptor, pointers to the traces, and keyword strings; then for each
// trace a descriptor, keyword strings and samples.
const (
	seg2DescriptorSize = 32
	seg2TraceID        = 0x4422
	seg2Packed20       = 3
)

// isSEG2 also asks for a zero byte in the revision number, as the signature alone spells "U:".
func isSEG2(data []byte) bool {
	signed := bytes.HasPrefix(data, []byte{0x55, 0x3a}) || bytes.HasPrefix(data, []byte{0x3a, 0x55})
	return signed && (len(data) < 4 || data[2] == 0 || data[3] == 0)
}

// seg2Trace locates the parts of a trace.
type seg2Trace struct {
	strings, samples block
	count, format    int
}

func readSEG2(data []byte) (*File, error) {
	whole := block{data, data[0] == 0x3a}
	if len(data) < seg2DescriptorSize {
		return nil, seg2Truncated(whole, "the file header")
	}
	pointersSize, count := whole.uint16(4), whole.uint16(6)
	if count == 0 {
		return nil, errors.New("the SEG-2 file has no traces")
	}
	// Some writers give the size of the pointer block in pointers, not in bytes.
	stringsStart := seg2DescriptorSize + max(pointersSize, 4*count)
	if len(data) < seg2DescriptorSize+4*count {
		return nil, seg2Truncated(whole, "the list of traces")
	}

	located := make([]seg2Trace, count)
	stringsEnd, samples, used := len(data), 0, 0
	for i := range located {
		start := whole.uint32(seg2DescriptorSize + 4*i)
		trace, err := locateSEG2Trace(whole, start, fmt.Sprintf("trace %d of %d", i+1, count))
		if err != nil {
			return nil, err
		}
		located[i], stringsEnd = trace, min(stringsEnd, start)
		samples += trace.count
		used += len(trace.strings.data) + len(trace.samples.data)
	}
	if used > len(data) {
		return nil, errors.New("the SEG-2 file is damaged: its traces overlap")
	}
	if err := checkSize(count, samples); err != nil {
		return nil, err
	}

	terminator := data[9 : 9+min(data[8], 2)]
	shared := readKeywords(whole.slice(0, stringsEnd).from(min(stringsStart, stringsEnd)), terminator)
	file := &File{Format: SEG2, ByteOrder: whole.order(), SampleFormat: located[0].format, Instrument: shared["INSTRUMENT"]}
	file.setSEG2Units(shared["UNITS"])
	for i, place := range located {
		header := seg2Header{file: file, own: readKeywords(place.strings, terminator), shared: shared}
		trace := header.trace(i + 1)
		if place.format == seg2Packed20 {
			trace.Samples, file.Encoding = decodePacked20(place.samples, place.count), "20-bit packed float"
		} else {
			encoding := seg2Encodings[place.format]
			trace.Samples, file.Encoding = encoding.decode(place.samples), encoding.name
		}
		file.Traces = append(file.Traces, trace)
	}
	return file, nil
}

func locateSEG2Trace(whole block, start int, which string) (seg2Trace, error) {
	if start+seg2DescriptorSize > len(whole.data) {
		return seg2Trace{}, seg2Truncated(whole, which)
	}
	descriptor := whole.from(start)
	headerSize := descriptor.uint16(2)
	if descriptor.uint16(0) != seg2TraceID || headerSize < seg2DescriptorSize {
		return seg2Trace{}, fmt.Errorf("the SEG-2 file is damaged: %s has no header at byte %d", which, start)
	}
	trace := seg2Trace{count: descriptor.uint32(8), format: int(descriptor.data[12])}
	size := (trace.count + 3) / 4 * 10
	if encoding, known := seg2Encodings[trace.format]; known {
		size = trace.count * encoding.size
	} else if trace.format != seg2Packed20 {
		return seg2Trace{}, fmt.Errorf("%s has sample format %d, but SEG-2 has formats 1 to 5", which, trace.format)
	}
	if headerSize+size > len(descriptor.data) {
		return seg2Trace{}, seg2Truncated(whole, which)
	}
	trace.strings = descriptor.slice(seg2DescriptorSize, headerSize-seg2DescriptorSize)
	trace.samples = descriptor.slice(headerSize, size)
	return trace, nil
}

func seg2Truncated(whole block, part string) error {
	return fmt.Errorf("the SEG-2 file is truncated: it ends at byte %d, before the end of %s", len(whole.data), part)
}
