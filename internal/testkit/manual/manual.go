// Package manual lets tests read the manual's pages, so that a page and its test cannot drift apart.
package manual

import (
	"bytes"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

// Page is the source of a Markdown file.
type Page []byte

// Read fails the test if the file cannot be read.
func Read(t testing.TB, path string) Page {
	t.Helper()
	source, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return source
}

// FirstScreen is all that comes before the page's first subheading.
func (p Page) FirstScreen() Page {
	first, _, _ := bytes.Cut(p, []byte("\n## "))
	return first
}

// Nodes lists the page's blocks and inline elements in reading order, parsed as GitHub does.
func (p Page) Nodes() []ast.Node {
	return Under(goldmark.New(goldmark.WithExtensions(extension.GFM)).Parser().Parse(text.NewReader(p)))
}

// Under lists all the descendants of a node, in reading order.
func Under(parent ast.Node) (nodes []ast.Node) {
	for child := parent.FirstChild(); child != nil; child = child.NextSibling() {
		nodes = append(append(nodes, child), Under(child)...)
	}
	return nodes
}

// Command is one line of an sh block.
type Command struct {
	Line   string // without its comment
	Output string // the text block that follows it, if there is one
}

var comment = regexp.MustCompile(`(^|\s)#.*`)

// Commands lists those of the page in order. It fails the test at a block that might hide others.
func (p Page) Commands(t testing.TB) (commands []Command) {
	t.Helper()
	for _, node := range p.Nodes() {
		block, fenced := node.(*ast.FencedCodeBlock)
		if !fenced {
			continue
		}
		content := string(block.Lines().Value(p))
		switch language := string(block.Language(p)); language {
		case "sh":
			for line := range strings.Lines(strings.ReplaceAll(content, "\\\n", "")) {
				if line = strings.TrimSpace(comment.ReplaceAllString(line, "")); line != "" {
					commands = append(commands, Command{Line: line})
				}
			}
		case "text":
			if len(commands) > 0 {
				commands[len(commands)-1].Output += content
			}
		case "csv", "json", "yaml":
		default:
			t.Errorf("a block is marked %q, but commands must be in one marked sh:\n%s", language, content)
		}
	}
	return commands
}
