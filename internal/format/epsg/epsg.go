// Package epsg knows the unit of each coordinate system, which a map file must be written in.
package epsg

import (
	_ "embed"
	"fmt"
	"strings"
)

//go:embed units.txt
var units string

// Code names a coordinate system. 0 is a site's own grid, in metres.
type Code int

func (c Code) listedAs(kind string) bool {
	_, list, _ := strings.Cut(units, "\n"+kind+" ")
	list, _, _ = strings.Cut(list, "\n")
	for run := range strings.FieldsSeq(list) {
		var first, last Code
		if _, err := fmt.Sscanf(run, "%d-%d", &first, &last); err == nil && first <= c && c <= last {
			return true
		}
	}
	return false
}

// InFeet is true for any kind of foot.
func (c Code) InFeet() bool { return c.listedAs("feet") }

// Check refuses a system that does not give eastings and northings in metres or feet.
func (c Code) Check() error {
	if c.listedAs("other") {
		return fmt.Errorf("EPSG:%d is not a projected system in metres or feet: give the code of the map's grid alone, such as 32612 for UTM zone 12 north", c)
	}
	return nil
}
