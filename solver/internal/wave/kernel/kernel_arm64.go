package kernel

// Every arm64 processor has NEON.
func vectorPaths() []Path { return []Path{NEON} }

// vectorSet returns a Set of the path's precision.
func vectorSet(path Path, order int) any {
	if path == NEONDouble {
		return map[int]Set[float64]{
			2: {stressOrder2NEONDouble, tiltOrder2NEONDouble, advanceOrder2NEONDouble, correlateOrder2NEONDouble, blendOrder2NEONDouble, keepOrder2NEONDouble, sumOrder2NEONDouble},
			4: {stressOrder4NEONDouble, tiltOrder4NEONDouble, advanceOrder4NEONDouble, correlateOrder4NEONDouble, blendOrder4NEONDouble, keepOrder4NEONDouble, sumOrder4NEONDouble},
		}[order]
	}
	return map[int]Set[float32]{
		2: {stressOrder2NEON, tiltOrder2NEON, advanceOrder2NEON, correlateOrder2NEON, blendOrder2NEON, keepOrder2NEON, sumOrder2NEON},
		4: {stressOrder4NEON, tiltOrder4NEON, advanceOrder4NEON, correlateOrder4NEON, blendOrder4NEON, keepOrder4NEON, sumOrder4NEON},
	}[order]
}
