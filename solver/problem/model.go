package problem

import "math"

// Material is isotropic.
type Material struct {
	Lambda  float64 `fingerprint:"1,Lambda"`  // Pa
	Mu      float64 `fingerprint:"2,Mu"`      // Pa
	Density float64 `fingerprint:"3,Density"` // kg/m³
}

// FromSpeeds is the material with the given shear and compression speeds, in m/s.
func FromSpeeds(vs, vp, density float64) Material {
	return Material{Lambda: density * (vp*vp - 2*vs*vs), Mu: density * vs * vs, Density: density}
}

// Speeds are those of shear and of compression waves, in m/s.
func (m Material) Speeds() (vs, vp float64) {
	return math.Sqrt(m.Mu / m.Density), math.Sqrt((m.Lambda + 2*m.Mu) / m.Density)
}

// Model is the ground: one of Layers, Profile and Grid, plus any inclusions and voids.
type Model struct {
	Layers     []Level     `fingerprint:"1,Layers"`  // each reaches from its depth to the next; a node on a boundary belongs to the upper layer
	Profile    []Level     `fingerprint:"2,Profile"` // linear between depths, constant beyond
	Grid       *Grid       `fingerprint:"3,Grid"`
	Inclusions []Inclusion `fingerprint:"4,Inclusions"` // where they overlap, the later one wins

	// Voids win over all else. A model that is inverted from can have none.
	Voids []Void `fingerprint:"5,Voids"`
}

// Void is an ellipsoid whose axes lie along x, y and depth. It is empty, or full of water.
type Void struct {
	Center  [3]float64 `fingerprint:"1,Center"`
	Radii   [3]float64 `fingerprint:"2,Radii"`
	Flooded bool       `fingerprint:"3,Flooded"`
}

// Level is a material at a depth.
type Level struct {
	Depth    float64 `fingerprint:"1,Depth"`
	Material `fingerprint:"2,Material"`
}

// Inclusion is an ellipsoid whose axes lie along x, y and depth.
type Inclusion struct {
	Center   [3]float64 `fingerprint:"1,Center"`
	Radii    [3]float64 `fingerprint:"2,Radii"`
	Material `fingerprint:"3,Material"`
}

// Grid is a model given at the points of a rectilinear grid. It is linear between them and constant beyond.
type Grid struct {
	X     []float64 `fingerprint:"1,X"`     // increasing
	Y     []float64 `fingerprint:"2,Y"`     // increasing
	Depth []float64 `fingerprint:"3,Depth"` // increasing

	// Indexed [depth][y][x], x varying fastest.
	Lambda  []float64 `fingerprint:"4,Lambda"`
	Mu      []float64 `fingerprint:"5,Mu"`
	Density []float64 `fingerprint:"6,Density"`
}

// At is the material at one index of the grid's arrays.
func (g *Grid) At(index int) Material {
	return Material{Lambda: g.Lambda[index], Mu: g.Mu[index], Density: g.Density[index]}
}

// Attenuation is a quality factor that holds for both wave types, everywhere.
type Attenuation struct {
	Q float64 `fingerprint:"1,Q"`

	// Band is where Q holds, in Hz. The model's moduli are those at its geometric mean.
	// Zero takes it from the stages' pulses.
	Band Range `fingerprint:"2,Band"`
}
