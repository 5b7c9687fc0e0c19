// Package geotiff writes grids as GeoTIFF, which names a coordinate system by its EPSG code alone.
package geotiff

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"html"
	"io"
	"slices"
	"strings"
)

// NoData stands in a cell that has no value.
const NoData = -9999

// Grid has square cells, and north up.
type Grid struct {
	West, North, Cell float64 // in the map's unit; the corner is the outer one of the first cell
	Columns, Rows     int
	EPSG              int // 0 for a site's own grid

	Bands  []string  // their names
	Values []float32 // by row from the north, column and band
}

// field is an entry of a TIFF directory. Its values are text, or a slice of uint16, uint32 or float64.
type field struct {
	tag    uint16
	values any
}

var order = binary.LittleEndian

// Write keeps the cells in one deflated strip, straight after the header.
func (g Grid) Write(w io.Writer) error {
	const header = 8 // bytes
	var body bytes.Buffer
	deflated := zlib.NewWriter(&body)
	if err := binary.Write(deflated, order, g.Values); err != nil {
		return err
	} else if err := deflated.Close(); err != nil {
		return err
	}
	fields := g.fields(header, uint32(body.Len()))
	directory := order.AppendUint16(nil, uint16(len(fields)))
	for _, f := range fields {
		kind, size, data := f.encoded()
		directory = order.AppendUint32(order.AppendUint16(order.AppendUint16(directory, f.tag), kind), uint32(len(data)/size))
		if len(data) <= 4 {
			directory = append(directory, append(data, 0, 0, 0, 0)[:4]...)
			continue
		}
		body.Write(make([]byte, body.Len()%2)) // offsets are even
		directory = order.AppendUint32(directory, uint32(header+body.Len()))
		body.Write(data)
	}
	body.Write(make([]byte, body.Len()%2))
	_, err := w.Write(slices.Concat(order.AppendUint32([]byte("II*\x00"), uint32(header+body.Len())), body.Bytes(), directory, make([]byte, 4)))
	return err
}

func (f field) encoded() (kind uint16, size int, data []byte) {
	if text, is := f.values.(string); is {
		return 2, 1, append([]byte(text), 0)
	}
	data, _ = binary.Append(nil, order, f.values) // they are all of a fixed size
	switch f.values.(type) {
	case []uint16:
		return 3, 2, data
	case []uint32:
		return 4, 4, data
	}
	return 12, 8, data
}

// fields are in order of their tags.
func (g Grid) fields(stripOffset, stripBytes uint32) []field {
	const deflate, blackIsZero, float = 8, 1, 3
	bands, names := len(g.Bands), strings.Builder{}
	for k, name := range g.Bands {
		fmt.Fprintf(&names, `<Item name="DESCRIPTION" sample="%d" role="description">%s</Item>`, k, html.EscapeString(name))
	}
	fields := []field{
		{256, []uint32{uint32(g.Columns)}}, {257, []uint32{uint32(g.Rows)}},
		{258, slices.Repeat([]uint16{32}, bands)}, // bits
		{259, []uint16{deflate}}, {262, []uint16{blackIsZero}},
		{273, []uint32{stripOffset}}, {277, []uint16{uint16(bands)}}, {278, []uint32{uint32(g.Rows)}}, {279, []uint32{stripBytes}},
		{338, make([]uint16, bands-1)}, // the bands after the first are no colours
		{339, slices.Repeat([]uint16{float}, bands)},
		{33550, []float64{g.Cell, g.Cell, 0}},
		{33922, []float64{0, 0, 0, g.West, g.North, 0}},
	}
	if g.EPSG != 0 { // after a header come three keys: the map is projected, cells are areas, and the code
		fields = append(fields, field{34735, []uint16{1, 1, 0, 3, 1024, 0, 1, 1, 1025, 0, 1, 1, 3072, 0, 1, uint16(g.EPSG)}})
	}
	return append(fields, field{42112, "<GDALMetadata>" + names.String() + "</GDALMetadata>"}, field{42113, fmt.Sprint(NoData)})
}
