package spec

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/table"
)

func (c *converter) readBoreholes() {
	if c.Report = c.spec.Report.DeepCopy(); c.Report == nil {
		return
	}
	for k := range c.Report.Boreholes {
		hole, field := &c.Report.Boreholes[k], fmt.Sprintf("report.boreholes[%d]", k)
		if name := string(hole.File); c.exactlyOne(field, "log and file", hole.Log != nil, name != "") && name != "" && c.readable(field+".file", name) {
			text, err := c.readText(path.Clean(name))
			if hole.File = ""; err == nil {
				hole.Log, err = parseLog(name, text)
			}
			if err != nil {
				c.fail(field+".file", "%v", err)
			}
		}
	}
}

var (
	topTitle    = regexp.MustCompile(`^(depth[ _-]*)?(top|from)|^(depth|z)([^a-z]*|[ _]*[(\[].*|[ _/](m|ft|feet))$`)
	bottomTitle = regexp.MustCompile(`^(depth[ _-]*)?(bottom|base|to)([^a-z]|$)`)
	speedTitle  = regexp.MustCompile(`^(v[ _]?s([^a-z]|$)|shear|s[ _-]?wave)`)
	inFeet      = regexp.MustCompile(`(^|[^a-z])(ft|feet|fps)([^a-z]|$)`)
	inKm        = regexp.MustCompile(`(^|[^a-z])km([^a-z]|$)`)
)

// parseLog reads depth and Vs, or each layer's top, bottom and Vs. Without a header, only two columns can be told apart.
func parseLog(name string, text []byte) (log []v1alpha1.LogPoint, err error) {
	const mostPoints = 1024
	t, err := table.Read(name, text)
	if err != nil {
		return nil, err
	}
	top, bottom, speed := slices.IndexFunc(t.Header, topTitle.MatchString), slices.IndexFunc(t.Header, bottomTitle.MatchString), slices.IndexFunc(t.Header, speedTitle.MatchString)
	if t.Columns == 2 && top != 1 && speed != 0 {
		top, bottom, speed = 0, -1, 1
	}
	if top < 0 || speed < 0 {
		return nil, fmt.Errorf("%s: a log needs columns called depth and vs, or top, bottom and vs", name)
	}
	value := func(row table.Row, column int) float64 {
		number, cause := t.Number(row, column)
		title := table.Row{Cells: t.Header}.Cell(column) + " " + table.Row{Cells: t.Units}.Cell(column)
		if err = cmp.Or(err, cause); inFeet.MatchString(title) {
			return number * fieldsurvey.MetresPerFoot
		} else if inKm.MatchString(title) {
			return number * 1e3
		}
		return number
	}
	for _, row := range t.Rows {
		for _, column := range slices.DeleteFunc([]int{top, bottom}, func(column int) bool { return column < 0 }) {
			point := v1alpha1.LogPoint{Depth: value(row, column), Vs: value(row, speed)}
			switch {
			case err != nil:
				return nil, err
			case len(log) == mostPoints:
				return nil, fmt.Errorf("%s: a log may have at most %d depths", name, mostPoints)
			case point.Depth < 0 || point.Depth > 1e4 || point.Vs < 10 || point.Vs > 2e4:
				return nil, t.Errorf(row, "the depth must be from 0 to 10000 m and Vs from 10 to 20000 m/s, not %g and %g", point.Depth, point.Vs)
			}
			log = append(log, point)
		}
	}
	if len(log) < 2 {
		return nil, fmt.Errorf("%s: a log needs two depths or more", name)
	}
	if !slices.IsSortedFunc(log, byDepth) && bottom < 0 && log[0].Depth > log[len(log)-1].Depth {
		slices.Reverse(log) // logged on the way up
	}
	if !slices.IsSortedFunc(log, byDepth) {
		return nil, fmt.Errorf("%s: the depths must be in order", name)
	}
	return log, nil
}

func byDepth(a, b v1alpha1.LogPoint) int { return cmp.Compare(a.Depth, b.Depth) }
