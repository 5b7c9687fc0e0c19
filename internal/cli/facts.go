package cli

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
)

// factList is lines of a label and a value.
type factList []string

func (l *factList) add(label, format string, args ...any) {
	*l = append(*l, fmt.Sprintf("%-16s%s\n", label, printable(fmt.Sprintf(format, args...))))
}

// printable spells out control characters, so that text from a file cannot steer the terminal.
func printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return strconv.QuoteToGraphic(text)
	}
	return text
}

// oneLine is a message fit for a log.
func oneLine(message string) string { return printable(strings.Join(strings.Fields(message), " ")) }

func (l *factList) addWarnings(warnings []string) {
	for _, warning := range warnings {
		l.add("Warning", "%s", warning)
	}
}

func (l factList) write(w io.Writer) error {
	_, err := io.WriteString(w, strings.Join(l, ""))
	return err
}
