package dispersion

import (
	"archive/tar"
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/xml"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/table"
)

// MaxTargetBytes limits what a target of Dinver's unpacks to.
const MaxTargetBytes = 32 << 20

// A target is a compressed tar of contents.xml. Geopsy 2 and 3 name some of its elements differently.
type dinverTarget struct {
	Type   string `xml:"type,attr"`
	Curves []struct {
		Enabled *bool `xml:"enabled"`
		Modes   []struct {
			Slowness     string `xml:"slowness"`
			Polarisation string `xml:"polarisation"`
			Polarization string `xml:"polarization"`
			Index        int    `xml:"index"`
		} `xml:"Mode"`
		Points      []dinverPoint `xml:"RealStatisticalPoint"`
		OlderPoints []dinverPoint `xml:"StatPoint"`
	} `xml:"ModalCurve"`
}

type dinverPoint struct {
	Frequency float64 `xml:"x"`
	Slowness  float64 `xml:"mean"`
	Spread    float64 `xml:"stddev"`
	Valid     *bool   `xml:"valid"`
}

func unpackTarget(data []byte) (string, error) {
	unzipped, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return "", err
	}
	for files := tar.NewReader(io.LimitReader(unzipped, MaxTargetBytes)); ; {
		header, err := files.Next()
		if err != nil {
			return "", err
		}
		if path.Base(header.Name) == "contents.xml" {
			contents, err := io.ReadAll(files)
			if err != nil {
				return "", err
			}
			return table.DecodeText(contents)
		}
	}
}

// readTarget takes the curves of phase velocity, each as the first mode that it may be.
func readTarget(name string, data []byte) (curves []Given, err error) {
	var contents struct {
		Targets      []dinverTarget `xml:"TargetList>DispersionTarget"`
		OlderTargets []dinverTarget `xml:"TargetList>ModalCurveTarget"`
	}
	text, err := unpackTarget(data)
	if err == nil {
		decoder := xml.NewDecoder(strings.NewReader(text))
		decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
		err = decoder.Decode(&contents)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: this is not a target of Dinver's, with a contents.xml of at most %d MiB: %w", name, MaxTargetBytes>>20, err)
	}
	for _, target := range slices.Concat(contents.Targets, contents.OlderTargets) {
		for _, c := range target.Curves {
			if cmp.Or(target.Type, "dispersion") != "dispersion" || c.Enabled != nil && !*c.Enabled || len(c.Modes) == 0 || c.Modes[0].Slowness != "Phase" {
				continue
			}
			curve := Given{Love: cmp.Or(c.Modes[0].Polarization, c.Modes[0].Polarisation) == "Love", Mode: c.Modes[0].Index}
			if curve.Mode < 0 || curve.Mode >= MaxCurves {
				return nil, fmt.Errorf("%s: a mode must be from 0 to %d, not %d", name, MaxCurves-1, curve.Mode)
			}
			for _, p := range slices.Concat(c.Points, c.OlderPoints) {
				if p.Valid != nil && !*p.Valid {
					continue
				}
				point := GivenPoint{p.Frequency, 1 / p.Slowness, cmp.Or(slownessError(p.Spread, p.Slowness), usualError)}
				if err := point.check(); err != nil {
					return nil, fmt.Errorf("%s, %v: %w", name, curve, err)
				}
				curve.Points = append(curve.Points, point)
			}
			curves = append(curves, curve)
		}
	}
	return curves, nil
}
