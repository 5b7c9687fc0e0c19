package terrain

import (
	"fmt"
	"math"

	"github.com/fogleman/delaunay"
)

// network is a surface of flat triangles.
type network struct {
	origin    delaunay.Point // of the points, which keeps their digits
	points    []delaunay.Point
	heights   []float64
	triangles [][3]int
	rim       [][2]int // the edges that have a triangle on one side only

	// The triangles that may reach into each square of a grid from the origin.
	side    float64
	columns int
	squares [][]int32
}

func triangulate(points [][3]float64) (Terrain, error) {
	n, far := &network{origin: delaunay.Point{X: math.Inf(1), Y: math.Inf(1)}}, delaunay.Point{}
	for _, p := range points {
		n.origin = delaunay.Point{X: min(n.origin.X, p[0]), Y: min(n.origin.Y, p[1])}
	}
	for _, p := range points {
		at := delaunay.Point{X: p[0] - n.origin.X, Y: p[1] - n.origin.Y}
		n.points, n.heights, far = append(n.points, at), append(n.heights, p[2]), delaunay.Point{X: max(far.X, at.X), Y: max(far.Y, at.Y)}
	}
	t, err := delaunay.Triangulate(n.points)
	if err != nil {
		return nil, fmt.Errorf("the points cannot be joined by triangles: %w", err)
	}
	n.trim(t)
	n.side = max(far.X, far.Y) / min(math.Ceil(math.Sqrt(float64(len(points)))), 256)
	n.columns = int(far.X/n.side) + 1
	n.squares = make([][]int32, n.columns*(int(far.Y/n.side)+1))
	for k, corners := range n.triangles {
		a, b, c := n.points[corners[0]], n.points[corners[1]], n.points[corners[2]]
		for row := int(min(a.Y, b.Y, c.Y) / n.side); row <= int(max(a.Y, b.Y, c.Y)/n.side); row++ {
			for column := int(min(a.X, b.X, c.X) / n.side); column <= int(max(a.X, b.X, c.X)/n.side); column++ {
				n.squares[row*n.columns+column] = append(n.squares[row*n.columns+column], int32(k))
			}
		}
	}
	return n.at, nil
}

// trim peels slivers off the rim. One that joins the two toes of an embankment would put a cliff beside its crest.
func (n *network) trim(t *delaunay.Triangulation) {
	const flattest = -0.96 // the cosine of the angle that faces the rim
	var open []int
	for edge, twin := range t.Halfedges {
		if twin < 0 {
			open = append(open, edge)
		}
	}
	turn := func(edge, by int) int { return edge/3*3 + (edge+by)%3 }
	peeled := make([]bool, len(t.Triangles)/3)
	for ; len(open) > 0; open = open[1:] {
		edge := open[0]
		a, b, apex := n.points[t.Triangles[edge]], n.points[t.Triangles[turn(edge, 1)]], n.points[t.Triangles[turn(edge, 2)]]
		inner := [2]int{t.Halfedges[turn(edge, 1)], t.Halfedges[turn(edge, 2)]}
		cosine := ((a.X-apex.X)*(b.X-apex.X) + (a.Y-apex.Y)*(b.Y-apex.Y)) / math.Hypot(a.X-apex.X, a.Y-apex.Y) / math.Hypot(b.X-apex.X, b.Y-apex.Y)
		if cosine < flattest && min(inner[0], inner[1]) >= 0 && !peeled[inner[0]/3] && !peeled[inner[1]/3] {
			peeled[edge/3], open = true, append(open, inner[:]...)
		} else {
			n.rim = append(n.rim, [2]int{t.Triangles[edge], t.Triangles[turn(edge, 1)]})
		}
	}
	for k, gone := range peeled {
		if !gone {
			n.triangles = append(n.triangles, [3]int(t.Triangles[3*k:]))
		}
	}
}

func (n *network) at(x, y float64) (elevation, outside float64) {
	x, y = x-n.origin.X, y-n.origin.Y
	if column, row := x/n.side, y/n.side; x >= 0 && y >= 0 && column < float64(n.columns) && row < float64(len(n.squares)/n.columns) {
		for _, k := range n.squares[int(row)*n.columns+int(column)] {
			var areas [3]float64 // twice those of the parts that face each corner
			for corner := range areas {
				a, b := n.points[n.triangles[k][(corner+1)%3]], n.points[n.triangles[k][(corner+2)%3]]
				areas[corner] = (a.X-x)*(b.Y-y) - (a.Y-y)*(b.X-x)
			}
			if whole := areas[0] + areas[1] + areas[2]; whole != 0 && min(areas[0]/whole, areas[1]/whole, areas[2]/whole) >= -1e-9 {
				for corner, area := range areas {
					elevation += area / whole * n.heights[n.triangles[k][corner]]
				}
				return elevation, 0
			}
		}
	}
	outside = math.Inf(1)
	for _, edge := range n.rim {
		a, b := n.points[edge[0]], n.points[edge[1]]
		share := min(max(((x-a.X)*(b.X-a.X)+(y-a.Y)*(b.Y-a.Y))/((b.X-a.X)*(b.X-a.X)+(b.Y-a.Y)*(b.Y-a.Y)), 0), 1)
		if distance := math.Hypot(a.X+share*(b.X-a.X)-x, a.Y+share*(b.Y-a.Y)-y); distance < outside {
			elevation, outside = n.heights[edge[0]]+share*(n.heights[edge[1]]-n.heights[edge[0]]), distance
		}
	}
	return elevation, outside
}
