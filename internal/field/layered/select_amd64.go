package layered

import "golang.org/x/sys/cpu"

func init() {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		radiate, eliminate, invert, descend, leave = radiateAVX2, eliminateAVX2, invertAVX2, descendAVX2, leaveAVX2
		eliminateShear, descendShear = eliminateShearAVX2, descendShearAVX2
		addScaled, weigh = addScaledAVX2, weighAVX2
	}
}
