package arrivals

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/table"
)

// A file of pyGIMLi's has a count of points and a table of their positions, and then a count of picks and a table of those.
// Its columns s and g are the shot's and the geophone's points, from 1, and t and err are in seconds.

// Limits on such a file.
const (
	MaxPoints = 20_000
	MaxPicks  = 1_000_000
)

// Write gives positions in the survey's frame: x and the elevation for a line, and else x, y and the elevation.
func Write(w io.Writer, picks []Pick, survey *fieldsurvey.Survey, line bool) error {
	var points []fieldsurvey.Point
	for _, p := range picks {
		points = append(points, p.Source, p.At)
	}
	order := func(a, b fieldsurvey.Point) int { return slices.Compare(a[:], b[:]) }
	slices.SortFunc(points, order)
	points = slices.Compact(points)
	out := bufio.NewWriter(w) // which keeps its first error
	put := func(format string, args ...any) { _, _ = fmt.Fprintf(out, format, args...) }
	put("%d # shot/geophone points\n#x y%s\n", len(points), map[bool]string{false: " z"}[line])
	for _, at := range points {
		elevation := 0.0
		if survey.Elevation != nil {
			elevation = survey.Elevation(at[0], at[1])
		}
		if put("%.3f", at[0]); !line {
			put(" %.3f", at[1])
		}
		put(" %.3f\n", elevation)
	}
	put("%d # measurements\n#s g t err\n", len(picks))
	for _, p := range picks {
		source, _ := slices.BinarySearchFunc(points, p.Source, order)
		receiver, _ := slices.BinarySearchFunc(points, p.At, order)
		put("%d %d %.6f %.6f\n", source+1, receiver+1, p.Time, p.Error)
	}
	return out.Flush()
}

var countLine = regexp.MustCompile(`^[\s"]*(\d+)[\s,;"]*(#.*|\pL.*)?$`)

// block reads the table under the next count, from some line on. It returns the line after it.
func block(name, what string, lines []string, from, most int) (_ *table.Table, end int, err error) {
	blank := func(line string) bool { return strings.Trim(line, " \t,;\"") == "" }
	comment := func(line string) bool { return strings.HasPrefix(strings.TrimLeft(line, " \t\""), "#") }
	for from < len(lines) && (blank(lines[from]) || comment(lines[from])) {
		from++
	}
	if from == len(lines) || !countLine.MatchString(lines[from]) {
		return nil, 0, fmt.Errorf("%s, line %d: pyGIMLi's format has the number of %s here", name, from+1, what)
	}
	count, err := strconv.Atoi(countLine.FindStringSubmatch(lines[from])[1])
	if err != nil || count < 1 || count > most {
		return nil, 0, fmt.Errorf("%s, line %d: there must be from 1 to %d %s", name, from+1, most, what)
	}
	left := count
	for end = from + 1; end < len(lines) && left > 0; end++ {
		if !blank(lines[end]) && !comment(lines[end]) {
			left--
		}
	}
	if left > 0 {
		return nil, 0, fmt.Errorf("%s: line %d counts %d %s, but the file ends after %d", name, from+1, count, what, count-left)
	}
	t, err := table.Read(name, []byte(strings.Repeat("\n", from+1)+strings.Join(lines[from+1:end], "\n")))
	return t, end, err
}

// File is the content of one, in its own coordinates.
type File struct {
	name   string
	points [][3]float64 // the last is 0 if the file has two columns
	picks  []filePick
}

type filePick struct {
	source, receiver int
	time, error      float64
}

// ReadFile leaves out the picks that are marked as not valid. name is used in messages only.
func ReadFile(name string, data []byte) (*File, error) {
	text, err := table.Text(data, table.Subject{"picks"})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if strings.Count(text, "\n") > table.MaxLines {
		return nil, fmt.Errorf("%s: it has over the limit of %d lines", name, table.MaxLines)
	}
	lines, f := strings.Split(text, "\n"), &File{name: name}
	points, end, err := block(name, "points", lines, 0, MaxPoints)
	if err != nil {
		return nil, err
	}
	for _, row := range points.Rows {
		var point [3]float64
		for k := range min(points.Columns, 3) {
			if point[k], err = points.Number(row, k); err != nil {
				return nil, err
			} else if math.Abs(point[k]) > 1e9 {
				return nil, points.Errorf(row, "%g m is on no map", point[k])
			}
		}
		f.points = append(f.points, point)
	}
	picks, _, err := block(name, "picks", lines, end, MaxPicks)
	if err != nil {
		return nil, err
	}
	return f, f.readPicks(picks)
}

func (f *File) readPicks(t *table.Table) error {
	const usualError, longest = 1e-3, 3 // s
	titles := t.Header
	if !slices.Contains(titles, "s") {
		titles = []string{"s", "g", "t", "err"}[:min(t.Columns, 4)]
	}
	for _, row := range t.Rows {
		values := map[string]float64{"valid": 1}
		for _, title := range []string{"s", "g", "t", "err", "valid"} {
			var err error
			if k := slices.Index(titles, title); k >= 0 {
				values[title], err = t.Number(row, k)
			} else if len(title) == 1 {
				err = fmt.Errorf("%s: the picks need the columns s, g and t", f.name)
			}
			if err != nil {
				return err
			}
		}
		isPoint := func(number float64) bool {
			return number == math.Round(number) && number >= 1 && number <= float64(len(f.points))
		}
		switch {
		case values["valid"] == 0:
		case !isPoint(values["s"]) || !isPoint(values["g"]):
			return t.Errorf(row, "s and g must be numbers of points, from 1 to %d", len(f.points))
		case values["t"] > longest || values["err"] < 0 || values["err"] > longest:
			return t.Errorf(row, "t and err must be in seconds, from 0 to %d", longest)
		case values["t"] > 0 && values["s"] != values["g"]:
			f.picks = append(f.picks, filePick{int(values["s"]) - 1, int(values["g"]) - 1, values["t"], cmp.Or(values["err"], usualError)})
		}
	}
	if len(f.picks) < Fewest {
		return fmt.Errorf("%s: it has %d valid picks, and a fit needs %d or more", f.name, len(f.picks), Fewest)
	}
	return nil
}
