// Package terminal tells whether output can be redrawn in place.
package terminal

import (
	"io"
	"os"

	"golang.org/x/term"
)

// Width counts columns. It is 0 for anything but a terminal.
func Width(out io.Writer) (width int) {
	if file, ok := out.(*os.File); ok && os.Getenv("TERM") != "dumb" && takesEscapes(file) {
		width, _, _ = term.GetSize(int(file.Fd()))
	}
	return width
}
