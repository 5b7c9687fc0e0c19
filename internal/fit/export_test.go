package fit

import "github.com/terrafwi/terrafwi/internal/ground"

// Refined is the nearest minimum.
func (o Objective) Refined(m ground.Model) ground.Model { return o.refine(m, 20).Model }
