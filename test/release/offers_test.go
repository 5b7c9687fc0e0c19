package release_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// offers is what users can rely on: for each thing, such as a function or a flag, a description of it.
// A key "thing | keyword" holds a limit on the thing's values, under the keyword of JSON Schema.
type offers map[string]string

const limitMark = " | "

func offersToday(t *testing.T) offers {
	o := offers{}
	o.addGoAPI(t, *tree, "api/v1alpha1", "controllers", "solver", "solver/problem")
	if _, err := os.Stat(filepath.Join(*tree, "site")); err == nil { // the first releases have none
		o.addGoAPI(t, *tree, "site")
	}
	o.addCRD(t, "field ", "terrafwi.io_inversionruns.yaml")
	o.addCRD(t, "campaign field ", "terrafwi.io_inversioncampaigns.yaml")
	o.addChart(t)
	o.addCommands(t)
	o.addFolder(t, "file ", "synthetic.yaml")
	o.addFolder(t, "file from records ", "flat.yaml")
	return o
}

func (o offers) String() string {
	var text strings.Builder
	for _, key := range slices.Sorted(maps.Keys(o)) {
		fmt.Fprintf(&text, "%s: %s\n", key, o[key])
	}
	return text.String()
}

func parseOffers(text string) offers {
	o := offers{}
	for line := range strings.Lines(text) {
		key, description, _ := strings.Cut(strings.TrimSuffix(line, "\n"), ": ")
		o[key] = description
	}
	return o
}

// breaches lists what has gone, has changed, or is more tightly limited.
func breaches(released, today offers) (list []string) {
	for key, was := range released {
		is, found := today[key]
		switch {
		case strings.Contains(key, limitMark): // a limit may go
		case !found:
			list = append(list, key+" has gone")
		case is != was:
			list = append(list, fmt.Sprintf("%s was %s, and is %s", key, was, is))
		}
	}
	for key, is := range today {
		thing, keyword, isLimit := strings.Cut(key, limitMark)
		if _, existed := released[thing]; !isLimit || !existed {
			continue
		}
		if was, found := released[key]; !found || !allowsAsMuch(keyword, is, was) {
			list = append(list, fmt.Sprintf("%s is more tightly limited: %s %s", thing, keyword, is))
		}
	}
	slices.Sort(list)
	return list
}

func allowsAsMuch(keyword, is, was string) bool {
	now, _ := strconv.ParseFloat(is, 64)
	then, _ := strconv.ParseFloat(was, 64)
	switch {
	case strings.HasPrefix(keyword, "max"):
		return now >= then
	case strings.HasPrefix(keyword, "min"):
		return now <= then
	case keyword == "enum":
		return includes(is, was)
	case keyword == "required":
		return includes(was, is)
	case keyword == "pattern":
		return is == was || strings.HasPrefix(is, was+"|")
	}
	return is == was
}

func includes(words, others string) bool {
	return !slices.ContainsFunc(strings.Fields(others), func(w string) bool { return !slices.Contains(strings.Fields(words), w) })
}

func TestWhatAReleaseOfferedStays(t *testing.T) {
	t.Parallel()
	today := offersToday(t)
	forEach(t, "v*/offers.txt", func(t *testing.T, file string) {
		released := parseOffers(string(read(t, file)))
		if len(released) == 0 {
			t.Fatal("the list is empty")
		}
		for _, breach := range breaches(released, today) {
			t.Error(breach)
		}
	})
}

// edited replaces the first of a pair by the second.
func edited(t *testing.T, text string, edit [2]string) string {
	t.Helper()
	if !strings.Contains(text, edit[0]) {
		t.Fatalf("there is no %q to edit", edit[0])
	}
	return strings.Replace(text, edit[0], edit[1], 1)
}

// checkBreaches wants a breach of each of the keys, in order, and no other.
func checkBreaches(t *testing.T, released, today offers, keys ...string) {
	t.Helper()
	got := breaches(parseOffers(released.String()), today)
	if !slices.EqualFunc(got, keys, func(breach, key string) bool { return strings.HasPrefix(breach, key+" ") }) {
		t.Errorf("want breaches of %q, got %q\n%s", keys, got, cmp.Diff(released, today))
	}
}
