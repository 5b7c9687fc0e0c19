package draft

import (
	_ "embed"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/template"
)

//go:embed spec.yaml.tmpl
var source string

// YAML reads Go's quoted strings as they are, so file names stay text.
var page = template.Must(template.New("spec").Funcs(template.FuncMap{
	"text": strconv.QuoteToASCII, "exact": exact, "rough": rough, "next": func(k int) int { return k + 1 },
}).Parse(source))

// exact prints a number or a list of them without the rounding errors of arithmetic; rough keeps three digits.
func exact(value any) string { return format("%.12g", value) }
func rough(value any) string { return format("%.3g", value) }

func format(verb string, value any) string {
	words := strings.Fields(strings.Trim(fmt.Sprintf(verb, value), "[]"))
	for k, word := range words {
		number, _ := strconv.ParseFloat(word, 64)
		words[k] = strconv.FormatFloat(number+0, 'f', -1, 64) // YAML 1.1 takes 1e+03 for text
	}
	if _, single := value.(float64); single {
		return words[0]
	}
	return "[" + strings.Join(words, ", ") + "]"
}

// Write prints the draft as a manifest, with a comment on each choice that deserves a second look.
func (d Draft) Write(w io.Writer) error { return page.Execute(w, d) }
