// Package docs_test checks the manual's links and its length. test/solver runs its commands.
package docs_test

import (
	"io/fs"
	"net/url"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
	"github.com/yuin/goldmark/ast"

	"github.com/terrafwi/terrafwi/internal/testkit/manual"
)

const root = "../.."

// sources reads the files that have one of some extensions or names. It skips what runs and builds leave behind.
func sources(t *testing.T, tree fs.FS, kinds ...string) map[string]manual.Page {
	t.Helper()
	found := map[string]manual.Page{}
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
		case entry.IsDir() && slices.Contains([]string{".git", "runs", "dist"}, name):
			return fs.SkipDir
		case !entry.IsDir() && (slices.Contains(kinds, path.Ext(name)) || slices.Contains(kinds, name)):
			found[name], err = fs.ReadFile(tree, name)
		}
		return err
	})
	if err != nil || len(found) == 0 {
		t.Fatalf("no files of %v: %v", kinds, err)
	}
	return found
}

var htmlLink = regexp.MustCompile(`(?:src|href)="([^"]*)"`)

// links lists the targets of a page's links and images, in Markdown or in HTML.
func links(page manual.Page) (targets []string) {
	for _, node := range page.Nodes() {
		var html []byte
		switch node := node.(type) {
		case *ast.Link:
			targets = append(targets, string(node.Destination))
		case *ast.Image:
			targets = append(targets, string(node.Destination))
		case *ast.HTMLBlock:
			html = node.Lines().Value(page)
		case *ast.RawHTML:
			html = node.Segments.Value(page)
		}
		for _, match := range htmlLink.FindAllSubmatch(html, -1) {
			targets = append(targets, string(match[1]))
		}
	}
	return targets
}

var notInAnchors = regexp.MustCompile(`[^\pL\pN _-]`)

// anchors names a page's headings as GitHub does: in lower case, without punctuation, with hyphens for blanks, and with a number for a repeat.
func anchors(page manual.Page) (names []string) {
	repeats := map[string]int{}
	for _, node := range page.Nodes() {
		if node.Kind() != ast.KindHeading {
			continue
		}
		var title []byte
		for _, inner := range manual.Under(node) {
			if text, isText := inner.(*ast.Text); isText {
				title = append(title, text.Value(page)...)
			}
		}
		name := strings.ReplaceAll(notInAnchors.ReplaceAllString(strings.ToLower(string(title)), ""), " ", "-")
		if repeats[name]++; repeats[name] > 1 {
			name += "-" + strconv.Itoa(repeats[name]-1)
		}
		names = append(names, name)
	}
	return names
}

// brokenLinks lists the relative links that lead nowhere, each after the name of its page.
func brokenLinks(tree fs.FS, pages map[string]manual.Page) (broken []string) {
	for name, page := range pages {
		for _, link := range links(page) {
			target, err := url.Parse(link)
			if err == nil && target.IsAbs() {
				continue
			}
			file := name
			if err == nil && target.Path != "" {
				file = path.Join(path.Dir(name), target.Path)
				_, err = fs.Stat(tree, file)
			}
			if err != nil || target.Fragment != "" && !slices.Contains(anchors(pages[file]), target.Fragment) {
				broken = append(broken, name+": "+link)
			}
		}
	}
	slices.Sort(broken)
	return broken
}

func TestLinks_resolve(t *testing.T) {
	tree := os.DirFS(root)
	pages := sources(t, tree, ".md")
	delete(pages, "hack/specgen/introduction.md") // its links are checked on the page that it becomes part of
	for _, link := range brokenLinks(tree, pages) {
		t.Error(link)
	}
}

func TestBrokenLinks_findsEachKind(t *testing.T) {
	tree := fstest.MapFS{
		"a/one.md": {Data: []byte("# One\n\n[good](../two.md#the-runs-folderjson-1) [good](#one) [good](https://example.org/x) [good](../a) `[code](none)`\n\n" +
			"[file](two.md) [anchor](../two.md#one) [own](#two) ![image](lost.png) <a href=\"inline\">x</a>\n\n<img src=\"block.png\">\n\n| A |\n| - |\n| [cell](cell.md) |\n")},
		"two.md": {Data: []byte("# The run's `folder.json`\n\n## The run's `folder.json`\n")},
	}
	var want []string
	for _, link := range []string{"#two", "../two.md#one", "block.png", "cell.md", "inline", "lost.png", "two.md"} {
		want = append(want, "a/one.md: "+link)
	}
	if diff := cmp.Diff(want, brokenLinks(tree, sources(t, tree, ".md"))); diff != "" {
		t.Error(diff)
	}
}

func TestEveryPage_isListed(t *testing.T) {
	pages := sources(t, os.DirFS(root), ".md")
	listed := slices.Concat(links(pages["README.md"]), links(pages["CONTRIBUTING.md"]))
	for name := range pages {
		if strings.HasPrefix(name, "docs/") && !slices.Contains(listed, name) {
			t.Errorf("neither README.md nor CONTRIBUTING.md links to %s", name)
		}
	}
}

// A path within a URL, or below another folder, is not the manual's.
var manualPath = regexp.MustCompile(`(?:^|[^\w/.-])(?:\.\.?/)*(docs/[\w./-]*\w)`)

func TestPathsInTheCode_exist(t *testing.T) {
	tree, count := os.DirFS(root), 0
	for name, source := range sources(t, tree, ".go", ".sh", ".yaml", ".yml", "Makefile", "Dockerfile", ".ci/run") {
		for _, match := range manualPath.FindAllSubmatch(source, -1) {
			count++
			if _, err := fs.Stat(tree, string(match[1])); err != nil {
				t.Errorf("%s names %s, which does not exist", name, match[1])
			}
		}
	}
	if count == 0 {
		t.Error("no file names a page")
	}
}

// Words are counted as wc counts them, with commands and the bars of tables.
func TestANewUsersPath_isShort(t *testing.T) {
	const limit = 3000
	pages := slices.Concat(
		manual.Read(t, root+"/README.md").FirstScreen(),
		manual.Read(t, root+"/docs/tasks/install.md"),
		manual.Read(t, root+"/docs/tutorials/first-report.md"),
	)
	count := len(strings.Fields(string(pages)))
	if t.Logf("it has %d words", count); count > limit {
		t.Errorf("the limit is %d words", limit)
	}
}
