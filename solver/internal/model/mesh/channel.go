package mesh

// Tap is one component of displacement at a node of the box, and its weight.
type Tap struct {
	X, Y, Z   int
	Component int // 2 is down
	Weight    float64
}

// Channel is a weighted sum of taps. As a receiver it is read; as a load its weights are forces.
type Channel []Tap
