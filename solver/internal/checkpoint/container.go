package checkpoint

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"slices"
)

// A container is, in little-endian order: the magic, the format's version (uint32), the length of a JSON header
// (uint32), that header, any number of arrays, and the CRC-32C of all that (uint32).
// An array is the bytes per value (uint32, 4 or 8), the number of values (uint64), and the values.
const (
	magic   = "TERRAFWI"
	version = 2
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// errDamaged means that a file was read, and is cut short or altered.
var errDamaged = errors.New("the file is damaged")

// ErrNewer means that a later release wrote a file.
var ErrNewer = errors.New("it was written by a later release")

// valuesPerPiece bounds the buffer through which arrays pass.
const valuesPerPiece = 1 << 16

func writeContainer(w io.Writer, header any, arrays ...any) error {
	text, err := json.Marshal(header)
	if err != nil {
		return err
	}
	sum := crc32.New(castagnoli)
	out := bufio.NewWriterSize(io.MultiWriter(w, sum), 1<<20)
	items := []any{[]byte(magic), uint32(version), uint32(len(text)), text}
	for _, array := range arrays {
		switch values := array.(type) {
		case []float32:
			items = appendArray(items, 4, values)
		case []float64:
			items = appendArray(items, 8, values)
		}
	}
	var buffer []byte
	for _, item := range items {
		if buffer, err = binary.Append(buffer[:0], binary.LittleEndian, item); err != nil {
			return err
		}
		if _, err := out.Write(buffer); err != nil {
			return err
		}
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return binary.Write(w, binary.LittleEndian, sum.Sum32())
}

func appendArray[T float32 | float64](items []any, size uint32, values []T) []any {
	items = append(items, size, uint64(len(values)))
	for piece := range slices.Chunk(values, valuesPerPiece) {
		items = append(items, piece)
	}
	return items
}

// reader reads a container's arrays in order. After an error they are all nil.
type reader struct {
	in   io.Reader
	left int64 // bytes before the checksum
	err  error
}

// readContainer verifies a whole file, and only then decodes its header and calls arrays, if that is not nil.
func readContainer(fsys fs.FS, name string, header any, arrays func(*reader)) error {
	size, err := verify(fsys, name)
	if err != nil {
		return err
	}
	file, err := fsys.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	r := &reader{in: bufio.NewReader(file), left: size}
	var start struct {
		Magic           [len(magic)]byte
		Version, Length uint32
	}
	if r.read(&start); r.err != nil {
		return r.err
	}
	if string(start.Magic[:]) != magic || int64(start.Length) > r.left {
		return errDamaged
	}
	if start.Version > version {
		return fmt.Errorf("%w, in format %d; this one reads up to %d", ErrNewer, start.Version, version)
	}
	text := make([]byte, start.Length)
	if r.read(text); r.err != nil {
		return r.err
	}
	if json.Unmarshal(text, header) != nil {
		return errDamaged
	}
	if arrays != nil {
		arrays(r)
	}
	return r.err
}

// verify checks a file's checksum, and returns the number of bytes before it.
func verify(fsys fs.FS, name string) (int64, error) {
	file, err := fsys.Open(name)
	if err != nil {
		return 0, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return 0, err
	}
	size, sum := info.Size()-4, crc32.New(castagnoli)
	if size < 0 {
		return 0, errDamaged
	}
	if _, err := io.CopyN(sum, file, size); err != nil {
		return 0, err
	}
	var stored uint32
	if err := binary.Read(file, binary.LittleEndian, &stored); err != nil {
		return 0, err
	}
	if stored != sum.Sum32() {
		return 0, errDamaged
	}
	return size, nil
}

func (r *reader) read(item any) {
	if r.left -= int64(binary.Size(item)); r.err == nil && r.left < 0 {
		r.err = errDamaged
	}
	if r.err == nil {
		r.err = binary.Read(r.in, binary.LittleEndian, item)
	}
}

// readArray reads the next array, which must have one of the lengths given.
func readArray[T float32 | float64](r *reader, lengths ...int) []T {
	var start struct {
		Size  uint32
		Count uint64
	}
	r.read(&start)
	if r.err == nil && (int(start.Size) != binary.Size(T(0)) || !slices.Contains(lengths, int(start.Count))) {
		r.err = errDamaged
	}
	if r.err != nil {
		return nil
	}
	values := make([]T, start.Count)
	for piece := range slices.Chunk(values, valuesPerPiece) {
		r.read(piece)
	}
	return values
}
