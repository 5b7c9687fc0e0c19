// Package nodefiles writes the files of nodal instruments, for tests.
package nodefiles

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// SAC is a little-endian file of one vertical trace. distance is from the source, in metres.
func SAC(station string, start time.Time, interval, distance float64, samples []float64) []byte {
	const undefined = -12345
	numbers, whole := slices.Repeat([]float32{undefined}, 70), slices.Repeat([]int32{undefined}, 40)
	numbers[0], numbers[5], numbers[50] = float32(interval), 0, float32(distance/1e3)
	for k, value := range []int{start.Year(), start.YearDay(), start.Hour(), start.Minute(), start.Second(), start.Nanosecond() / 1e6, 6} {
		whole[k] = int32(value)
	}
	whole[9], whole[15], whole[35] = int32(len(samples)), 1, 1
	data, _ := binary.Append(nil, binary.LittleEndian, numbers)
	data, _ = binary.Append(data, binary.LittleEndian, whole)
	data = fmt.Appendf(data, "%-160s%-32s", station, "DPZ")
	for _, sample := range samples {
		data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(sample)))
	}
	return data
}

// MiniSEED is one vertical channel, in big-endian records of 512 bytes with 32-bit floats.
func MiniSEED(station string, start time.Time, rate int, samples []float64) []byte {
	return Channel(station, "DPZ", start, rate, samples)
}

// Channel is MiniSEED for a sensor of any code. The station's name may start with a network and a dot.
func Channel(station, sensor string, start time.Time, rate int, samples []float64) (data []byte) {
	const perRecord = (512 - 64) / 4
	network := "XX"
	if before, after, found := strings.Cut(station, "."); found {
		network, station = before, after
	}
	for first := 0; first < len(samples); first += perRecord {
		part, at := samples[first:min(first+perRecord, len(samples))], start.Add(time.Duration(first)*time.Second/time.Duration(rate))
		record := fmt.Appendf(nil, "000001D %-5s  %3s%-2s", station, sensor, network)
		record, _ = binary.Append(record, binary.BigEndian, []uint16{
			uint16(at.Year()), uint16(at.YearDay()), uint16(at.Hour()<<8 | at.Minute()), uint16(at.Second() << 8), uint16(at.Nanosecond() / 1e5),
			uint16(len(part)), uint16(rate), 1, 0, 1, 0, 0, 64, 48, // flags, one blockette, no correction, and where the samples and it start
			1000, 0, 4<<8 | 1, 9 << 8, 0, 0, 0, 0,
		})
		for _, sample := range part {
			record = binary.BigEndian.AppendUint32(record, math.Float32bits(float32(sample)))
		}
		data = append(append(data, record...), make([]byte, 512-len(record))...)
	}
	return data
}
