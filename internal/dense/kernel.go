// Package dense multiplies small matrices near the processor's limit, which gonum's kernels reach a tenth of.
// The products work on a few rows at a time, and on whole vectors of columns, so callers pad their rows.
package dense

//go:generate go -C ../../hack/tools/kernelgen run . -dense -dir ../../../internal/dense

import "unsafe"

// The rows of one product, and the number of which its width must be a multiple.
const (
	RealRows     = 6
	RealWidth    = 16
	ComplexRows  = 3
	ComplexWidth = 8
)

// Padded is the least multiple of a number that holds a count.
func Padded(count, multiple int) int { return (count + multiple - 1) / multiple * multiple }

// Rows has element (i, j) at Data[i·Stride + j].
type Rows[T any] struct {
	Data   []T
	Stride int
}

// From starts at another element.
func (m Rows[T]) From(i, j int) Rows[T] { return Rows[T]{m.Data[i*m.Stride+j:], m.Stride} }

// Row is one whole stride.
func (m Rows[T]) Row(i int) []T { return m.Data[i*m.Stride:][:m.Stride] }

// Factor is the left one of a product. It has element (i, j) at data[i·row + j·column].
type Factor[T any] struct {
	data        []T
	row, column int
}

// Plain is the matrix as it stands.
func (m Rows[T]) Plain() Factor[T] { return Factor[T]{m.Data, m.Stride, 1} }

// Transposed has its columns for rows.
func (m Rows[T]) Transposed() Factor[T] { return Factor[T]{m.Data, 1, m.Stride} }

// Parts shows complex numbers as their real and imaginary parts in turn.
func Parts(values []complex128) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(values))), 2*len(values))
}

// kernel takes its strides and its width in bytes.
type kernel[T float64 | complex128] func(c, a, b *T, cRow, aRow, aColumn, bRow, depth, width int)

// The vector kernels are nil where the processor has none.
var (
	addReal         kernel[float64]
	subtractComplex kernel[complex128]
)

// AddReal adds a·b to RealRows rows of c. The depth is a's columns, and the width b's.
func AddReal(c Rows[float64], a Factor[float64], b Rows[float64], depth, width int) {
	addReal.run(c, a, b, RealRows, depth, Padded(width, RealWidth), 1)
}

// SubtractComplex takes a·b from ComplexRows rows of c.
func SubtractComplex(c Rows[complex128], a Factor[complex128], b Rows[complex128], depth, width int) {
	subtractComplex.run(c, a, b, ComplexRows, depth, Padded(width, ComplexWidth), -1)
}

func (vector kernel[T]) run(c Rows[T], a Factor[T], b Rows[T], rows, depth, width int, sign T) {
	if depth == 0 || width == 0 {
		return
	}
	if vector == nil {
		portable(c, a, b, rows, depth, width, sign)
		return
	}
	// Assembly checks no bounds.
	_, _, _ = c.Data[(rows-1)*c.Stride+width-1], a.data[(rows-1)*a.row+(depth-1)*a.column], b.Data[(depth-1)*b.Stride+width-1]
	size := int(unsafe.Sizeof(sign))
	vector(&c.Data[0], &a.data[0], &b.Data[0], size*c.Stride, size*a.row, size*a.column, size*b.Stride, depth, size*width)
}

// portable specifies the kernels. It takes three rows by two columns at a time, whose sums stay in registers.
func portable[T float64 | complex128](c Rows[T], a Factor[T], b Rows[T], rows, depth, width int, sign T) {
	for i := 0; i < rows; i += 3 {
		for j := 0; j < width; j += 2 {
			var s00, s01, s10, s11, s20, s21 T
			for k := range depth {
				first := i*a.row + k*a.column
				a0, a1, a2 := a.data[first], a.data[first+a.row], a.data[first+2*a.row]
				b0, b1 := b.Data[k*b.Stride+j], b.Data[k*b.Stride+j+1]
				s00, s01 = s00+a0*b0, s01+a0*b1
				s10, s11 = s10+a1*b0, s11+a1*b1
				s20, s21 = s20+a2*b0, s21+a2*b1
			}
			for row, sums := range [3][2]T{{s00, s01}, {s10, s11}, {s20, s21}} {
				c.Data[(i+row)*c.Stride+j] += sign * sums[0]
				c.Data[(i+row)*c.Stride+j+1] += sign * sums[1]
			}
		}
	}
}
