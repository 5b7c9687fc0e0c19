package spec

import (
	"fmt"
	"path"

	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/borehole"
	"github.com/terrafwi/terrafwi/site"
)

// readBoreholes takes those that bind the ground, and those that check it.
func (c *converter) readBoreholes() {
	if c.Report = c.spec.Report.DeepCopy(); c.Report != nil {
		for k := range c.Report.Boreholes {
			c.readBorehole(fmt.Sprintf("report.boreholes[%d]", k), &c.Report.Boreholes[k])
		}
	}
	if c.spec.Observations == nil || c.Site == nil {
		return
	}
	c.Boreholes = c.spec.Observations.DeepCopy().Boreholes
	for k := range c.Boreholes {
		hole := &c.Boreholes[k]
		if c.readBorehole(fmt.Sprintf("observations.boreholes[%d]", k), hole); hole.File != "" || c.err != nil {
			continue
		}
		binding := site.Borehole{
			Name: string(hole.Name), At: [2]float64(hole.At), RockDepth: ptr.Deref(hole.RockDepth, 0), WaterDepth: ptr.Deref(hole.WaterDepth, 0),
			VsError: ptr.Deref(hole.VsError, 0), DepthError: ptr.Deref(hole.DepthError, 0),
		}
		for _, point := range hole.Log {
			binding.Log = append(binding.Log, [2]float64{point.Depth, point.Vs})
		}
		c.Site.Options.Boreholes = append(c.Site.Options.Boreholes, binding)
	}
	c.keep(c.Site.Options.Check())
}

// readBorehole replaces a hole's file by what that holds, if it is within reach.
func (c *converter) readBorehole(field string, hole *v1alpha1.Borehole) {
	name := string(hole.File)
	if hole.Log != nil && name != "" || hole.Log == nil && name == "" && hole.RockDepth == nil && hole.WaterDepth == nil {
		c.fail(field, "give exactly one of log and file, or else a rockDepth or a waterDepth")
	}
	if name != "" && c.readable(field+".file", name) {
		if err := c.readBoreholeFile(hole); err != nil {
			c.fail(field+".file", "%v", err)
		}
	}
	if len(hole.At) == 2 {
		at := c.tie.OnMap([2]float64(hole.At))
		hole.At = at[:]
	} else if hole.File == "" {
		c.fail(field+".at", "is required, unless an AGS4 file gives the hole's place")
	}
}

func (c *converter) readBoreholeFile(hole *v1alpha1.Borehole) error {
	name := string(hole.File)
	text, err := c.readText(path.Clean(name))
	if err != nil {
		return err
	}
	read, placed, err := borehole.Read(name, text, string(hole.Name))
	if hole.File = ""; hole.At == nil && placed {
		hole.At = read.At[:]
	}
	for _, point := range read.Log {
		hole.Log = append(hole.Log, v1alpha1.LogPoint(point))
	}
	const shallowest = 0.05 // m
	if hole.RockDepth == nil && read.Rock >= shallowest {
		hole.RockDepth = &read.Rock
	}
	if hole.WaterDepth == nil && read.Water >= shallowest {
		hole.WaterDepth = &read.Water
	}
	return err
}
