package seismic

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/table"
)

// Limits on one file. Each is checked before memory is taken for it.
const (
	MaxBytes   = 1 << 30
	MaxTraces  = 1 << 20
	MaxSamples = 1 << 27 // in all traces together
)

// ErrNotTraces is returned for a text table that has no columns of traces.
var ErrNotTraces = errors.New("the table has no header like time,r1.x,r1.y,r1.z, nor three or more columns that swing as traces do")

// ErrNoRecords matches the error for a file that is no record at all, as against a damaged one or one in a format that is not read.
var ErrNoRecords = errors.New("no records")

type noRecords struct{ error }

func (e noRecords) Unwrap() []error { return []error{e.error, ErrNoRecords} }

// Options override what a file's headers say.
type Options struct {
	// How the 4-byte samples of SEG-Y and SU files are encoded. Empty means as the header and the samples show.
	SampleFormat SampleFormat
}

// ReadAll returns the bytes of an open file of at most MaxBytes. name is used in messages only.
func ReadAll(name string, file fs.File) ([]byte, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return nil, fmt.Errorf("%s: this is a folder: name a file in it", name)
	}
	tooLarge := fmt.Errorf("%s: the file is over the limit of %d MiB", name, MaxBytes>>20)
	if info.Size() > MaxBytes {
		return nil, tooLarge
	}
	// A pipe has no size to check beforehand.
	buffer := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := buffer.ReadFrom(io.LimitReader(file, MaxBytes+1)); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if buffer.Len() > MaxBytes {
		return nil, tooLarge
	}
	return buffer.Bytes(), nil
}

// Read decodes a file, telling its format from its content. name is used in messages only.
func Read(name string, data []byte, options Options) (*File, error) {
	if _, known := overrideCodes[options.SampleFormat]; !known && options.SampleFormat != "" {
		return nil, fmt.Errorf("%s: sample format %q is not one of %s, %s and %s", name, options.SampleFormat, IBM, IEEE, Int32)
	}
	var file *File
	read, err := bySignature(data)
	switch {
	case err != nil:
	case len(data) == 0:
		err = noRecords{errors.New("the file is empty")}
	case read != nil:
		if file, err = read(data); err != nil {
			// An SU file starts with a trace number, which may spell the signature.
			if su, suErr := readSU(data, options); suErr == nil {
				file, err = su, nil
			}
		}
	case len(data) < segyHeaderSize && startsLikeSEGY(data):
		err = fmt.Errorf("the SEG-Y file is truncated: it ends at byte %d, inside the %d-byte file header", len(data), segyHeaderSize)
	case isText(data):
		if file, err = readText(name, data); err != nil {
			return nil, err // names the file and the line
		}
	default:
		file, err = readSEGYOrSU(data, options)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	file.checkPlausibility()
	return file, nil
}

// bySignature returns the reader of a format that has one, or an error that names a format which is not read.
func bySignature(data []byte) (func([]byte) (*File, error), error) {
	switch {
	case isSEG2(data):
		return readSEG2, nil
	case isMiniSEED(data):
		return readMiniSEED, nil
	case isSAC(data):
		return readSAC, nil
	case isSEGD(data):
		return readSEGD, nil
	}
	return nil, nameOtherFormat(data)
}

// isText looks past SEG-Y's textual header, into the binary one, which always holds zero bytes.
// Workbooks count as text, since they hold tables.
func isText(data []byte) bool {
	if table.IsPacked(data) {
		return true
	}
	text, err := table.DecodeText(data[:min(len(data), 4096)&^3])
	return err == nil && !strings.ContainsFunc(text, func(r rune) bool { return r < '\t' })
}

// readSEGYOrSU tries both, as neither has a signature.
func readSEGYOrSU(data []byte, options Options) (*File, error) {
	file, segyErr := readSEGY(data, options)
	if segyErr == nil {
		return file, nil
	}
	file, suErr := readSU(data, options)
	switch {
	case suErr == nil:
		return file, nil
	case startsLikeSEGY(data) || !errors.Is(segyErr, errOtherFormat):
		return nil, segyErr
	case !errors.Is(suErr, errOtherFormat):
		return nil, suErr
	}
	return nil, noRecords{errors.New("this is not SEG-2, SEG-Y, SEG-D, SU, SAC, MiniSEED or text, or it is damaged or cut short in its first header")}
}

var errOtherFormat = errors.New("the file is damaged or in another format")

func checkSize(traces, samples int) error {
	if traces > MaxTraces || samples > MaxSamples {
		return fmt.Errorf("the file is over the limit of %d traces or %d samples: split it", MaxTraces, MaxSamples)
	}
	return nil
}
