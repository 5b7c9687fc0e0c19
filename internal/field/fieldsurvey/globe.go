package fieldsurvey

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
)

// The ellipsoid of WGS 84.
const (
	equatorialRadius    = 6378137 // m
	flattening          = 1 / 298.257223563
	eccentricitySquared = 6.69437999e-3
	radian              = math.Pi / 180 // in a degree
)

// projection takes a longitude and a latitude on WGS 84, in degrees, to a map.
type projection func(longitude, latitude float64) (Point, error)

// noMap is the projection where there are no field records to put on a map.
func noMap(_, _ float64) (Point, error) {
	return Point{}, errors.New("latitude and longitude go only with field records: give x and y in metres")
}

// EPSG codes of the UTM zones on WGS 84 are these plus the zone's number.
const northernZones, southernZones, zoneCount = 32600, 32700, 60

// toUTM is the survey's projection. Unless the survey has an EPSG code, the first place chooses the zone.
func (s *Survey) toUTM(longitude, latitude float64) (Point, error) {
	const farthest = 9 // degrees from the zone's middle, which takes in the next zones
	if s.EPSG == 0 {
		if s.EPSG = northernZones; latitude < 0 {
			s.EPSG = southernZones
		}
		s.EPSG += 1 + int(math.Mod(longitude+540, 360)/6)
	}
	zone := s.EPSG % 100
	if family := s.EPSG - zone; family != northernZones && family != southernZones || zone < 1 || zone > zoneCount {
		return Point{}, fmt.Errorf("latitude and longitude can be projected only to a UTM zone on WGS 84, and EPSG %d is none: "+
			"leave out geometry.epsg (--epsg), or give easting and northing in that system", s.EPSG)
	}
	east := math.Remainder(longitude-float64(6*zone-183), 360)
	if math.Abs(east) > farthest || math.Abs(latitude) > 85 {
		return Point{}, fmt.Errorf("latitude %g and longitude %g lie far outside UTM zone %d (EPSG %d): check their order and their signs", latitude, longitude, zone, s.EPSG)
	}
	at := transverseMercator(east*radian, latitude*radian)
	if at[0] += 500e3; s.EPSG > southernZones {
		at[1] += 10000e3
	}
	return at, nil
}

// transverseMercator is Krüger's series to the third order, which errs by under a millimetre (Karney, 2011, J. Geodesy 85).
// The longitude counts from the central meridian, along which the scale is UTM's.
func transverseMercator(longitude, latitude float64) Point {
	const scale, n = 0.9996, flattening / (2 - flattening)
	e := math.Sqrt(eccentricitySquared)
	conformal := math.Sinh(math.Atanh(math.Sin(latitude)) - e*math.Atanh(e*math.Sin(latitude))) // the tangent of that latitude
	onSphere := complex(math.Atan2(conformal, math.Cos(longitude)), math.Atanh(math.Sin(longitude)/math.Hypot(1, conformal)))
	northAndEast := onSphere
	for k, alpha := range []float64{n/2 - 2*n*n/3 + 5*n*n*n/16, 13*n*n/48 - 3*n*n*n/5, 61 * n * n * n / 240} {
		northAndEast += complex(alpha, 0) * cmplx.Sin(complex(float64(2*k+2), 0)*onSphere)
	}
	const radius = scale * equatorialRadius / (1 + n) * (1 + n*n/4)
	return Point{radius * imag(northAndEast), radius * real(northAndEast)}
}

// FromGlobe gives the metres east and north from an origin to a place nearby. Both are latitude and longitude on WGS 84, in degrees.
func FromGlobe(origin, place [2]float64) Point {
	sin, cos := math.Sincos((origin[0] + place[0]) / 2 * radian)
	squeeze := 1 - eccentricitySquared*sin*sin
	across := equatorialRadius / math.Sqrt(squeeze) // the radii of curvature
	meridian := across * (1 - eccentricitySquared) / squeeze
	return Point{across * cos * math.Remainder(place[1]-origin[1], 360) * radian, meridian * (place[0] - origin[0]) * radian}
}

// project replaces the table's longitudes and latitudes with metres.
func (g *GeometryTable) project(toMap projection) error {
	for _, row := range g.Rows {
		for _, prefix := range prefixes {
			if !g.columns[prefix+"x"].degrees {
				continue
			}
			at, err := toMap(row.Numbers[prefix+"x"], row.Numbers[prefix+"y"])
			if err != nil {
				return fmt.Errorf("%s, line %d: %w", g.Name, row.Line, err)
			}
			row.Numbers[prefix+"x"], row.Numbers[prefix+"y"] = at[0], at[1]
		}
	}
	return nil
}

// projectHeaders places what only the headers' longitudes and latitudes do.
func (r *record) projectHeaders(toMap projection) error {
	place := func(onGlobe *[3]float64, at **position, unit *stated) error {
		if *at != nil || onGlobe == nil {
			return nil
		}
		p, err := toMap(onGlobe[0], onGlobe[1])
		*at, *unit = &position{p[0], p[1], onGlobe[2]}, stated{plan: true, elevation: true, depth: true}
		return err
	}
	for _, c := range r.channels {
		if err := place(c.ReceiverOnGlobe, &c.at, &c.stated); err != nil {
			return err
		}
	}
	if r.options.Spacing > 0 || r.offset != nil {
		return nil
	}
	return place(r.header.SourceOnGlobe, &r.source, &r.stated)
}
