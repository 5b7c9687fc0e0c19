// Package npz reads and writes NumPy's .npz archives of numeric arrays.
//
// It does not use npyio, which writes other bytes than released models have, takes memory for a header before
// checking its length, and panics on some damaged ones.
package npz

import (
	"archive/zip"
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// MaxValues limits one array that is read. It is checked before memory is taken.
const MaxValues = 1 << 28

const magic = "\x93NUMPY"

// Array has its values in C order: the last index varies fastest.
type Array struct {
	Name   string
	Shape  []int
	Values []float64
}

// Write stores arrays as little-endian float64. The same arrays give the same bytes.
func Write(w io.Writer, arrays ...Array) error {
	archive := zip.NewWriter(w)
	for _, a := range arrays {
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: a.Name + ".npy", Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)})
		if err != nil {
			return err
		}
		shape := ""
		for _, length := range a.Shape {
			shape += strconv.Itoa(length) + ", "
		}
		// The header ends in a newline, padded so that the values start at a multiple of 64 bytes.
		header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%s), }", shape)
		header += strings.Repeat(" ", 63-(len(magic)+4+len(header))%64) + "\n"
		start := binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(len(header)))
		if _, err := entry.Write(append(start, header...)); err != nil {
			return err
		}
		for piece := range slices.Chunk(a.Values, 1<<16) {
			if err := binary.Write(entry, binary.LittleEndian, piece); err != nil {
				return err
			}
		}
	}
	return archive.Close()
}

// Archive is an open .npz file.
type Archive struct{ zip *zip.Reader }

// Open reads an archive's directory.
func Open(r io.ReaderAt, size int64) (Archive, error) {
	archive, err := zip.NewReader(r, size)
	if err != nil {
		return Archive{}, blame(err, "it is not an .npz archive, or is cut short")
	}
	return Archive{archive}, nil
}

// blame finds fault with the content, unless the error is that the file could not be read.
func blame(err error, fault string) error {
	if _, unread := errors.AsType[*fs.PathError](err); unread {
		return err
	}
	return errors.New(fault)
}

// Has reports whether the archive has an array.
func (a Archive) Has(name string) bool {
	return slices.ContainsFunc(a.zip.File, func(f *zip.File) bool { return f.Name == name+".npy" })
}

// Read returns an array of 32-bit or 64-bit floats or integers, in either byte order and either index order.
func (a Archive) Read(name string) (Array, error) {
	if !a.Has(name) {
		return Array{}, fmt.Errorf("it has no array %q", name)
	}
	file, err := a.zip.Open(name + ".npy")
	if err != nil {
		return Array{}, fmt.Errorf("array %q: %w", name, err)
	}
	defer func() { _ = file.Close() }()
	array, err := readArray(bufio.NewReader(file))
	if err != nil {
		return Array{}, fmt.Errorf("array %q: %w", name, err)
	}
	array.Name = name
	return array, nil
}

var (
	typePattern    = regexp.MustCompile(`'descr':\s*'([<>])([fi][48])'`)
	fortranPattern = regexp.MustCompile(`'fortran_order':\s*True`)
	shapePattern   = regexp.MustCompile(`'shape':\s*\(([\d,\s]*)\)`)
)

func readHeader(r *bufio.Reader) (string, error) {
	start := make([]byte, len(magic)+4)
	if _, err := io.ReadFull(r, start); err != nil || string(start[:len(magic)]) != magic {
		return "", blame(err, "it is not in NumPy's format")
	}
	if start[len(magic)] > 1 { // later versions have two more bytes of length, which no numeric array needs
		if _, err := r.Discard(2); err != nil {
			return "", err
		}
	}
	header := make([]byte, binary.LittleEndian.Uint16(start[len(magic)+2:]))
	_, err := io.ReadFull(r, header)
	return string(header), err
}

func readArray(r *bufio.Reader) (a Array, err error) {
	header, err := readHeader(r)
	if err != nil {
		return a, err
	}
	kind, shape := typePattern.FindStringSubmatch(header), shapePattern.FindStringSubmatch(header)
	if kind == nil || shape == nil {
		return a, errors.New("it must hold 32-bit or 64-bit floats or integers")
	}
	count := 1
	for word := range strings.FieldsSeq(strings.ReplaceAll(shape[1], ",", " ")) {
		length, err := strconv.Atoi(word)
		if err != nil || length > MaxValues || count*length > MaxValues {
			return a, fmt.Errorf("its shape (%s) is over the limit of %d values", shape[1], MaxValues)
		}
		a.Shape, count = append(a.Shape, length), count*length
	}
	order := map[string]binary.ByteOrder{"<": binary.LittleEndian, ">": binary.BigEndian}[kind[1]]
	read := map[string]func(io.Reader, binary.ByteOrder, int) ([]float64, error){
		"f4": readValues[float32], "f8": readValues[float64], "i4": readValues[int32], "i8": readValues[int64],
	}[kind[2]]
	if a.Values, err = read(r, order, count); err == nil {
		_, err = io.CopyN(io.Discard, r, 1) // reaching the end checks the archive's checksum
	}
	if len(a.Values) != count || !errors.Is(err, io.EOF) {
		return a, blame(err, "it is cut short or damaged")
	}
	if fortranPattern.MatchString(header) {
		a.Values = fromFortran(a)
	}
	return a, nil
}

// readValues grows its result as values arrive, so a header cannot make it take more than the file holds.
func readValues[T float32 | float64 | int32 | int64](r io.Reader, order binary.ByteOrder, count int) ([]float64, error) {
	var values []float64
	for buffer := make([]T, min(count, 1<<16)); len(values) < count; {
		piece := buffer[:min(len(buffer), count-len(values))]
		if err := binary.Read(r, order, piece); err != nil {
			return nil, err
		}
		for _, value := range piece {
			values = append(values, float64(value))
		}
	}
	return values, nil
}

func fromFortran(a Array) []float64 {
	values := make([]float64, len(a.Values))
	for from, value := range a.Values {
		to := 0
		for _, length := range a.Shape {
			to, from = to*length+from%length, from/length
		}
		values[to] = value
	}
	return values
}
