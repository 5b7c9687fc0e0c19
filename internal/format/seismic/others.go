package seismic

import (
	"fmt"
	"regexp"

	"golang.org/x/text/encoding/charmap"
)

const byObsPy = `convert it with ObsPy: obspy.read(FILE).write("out.mseed")`

// otherFormats are those that records come in and that are not read, by how they start.
var otherFormats = []struct {
	start        *regexp.Regexp
	name, advice string
}{
	{regexp.MustCompile(`^\x89HDF\r\n`), "HDF5 (such as ASDF, PH5 or a fibre interrogator's)", "export SEG-Y or MiniSEED with the program that wrote it"},
	{regexp.MustCompile(`^TDSm`), "TDMS", "export SEG-Y with the interrogator's program"},
	{regexp.MustCompile(`^MATLAB \d\.\d MAT-file`), "a MATLAB file", "save a column for each channel with writematrix"},
	{regexp.MustCompile(`^\x93NUMPY`), "a NumPy array", "save a column for each channel with numpy.savetxt"},
	{regexp.MustCompile(`^CDF[\x01\x02\x05]`), "NetCDF", "save a column for each channel as text"},
	{regexp.MustCompile(`(?s)^RIFF....WAVE`), "a WAV file", byObsPy},
	{regexp.MustCompile(`(?m)^(WID[12] .{30}|BEGIN GSE)`), "GSE", byObsPy},
	{regexp.MustCompile(`^TIMESERIES \S*_`), "SLIST or TSPAIR", byObsPy},
	{regexp.MustCompile(`^(.{75}\r?\n){13}.{75}\r?\n(.{50}\r?\n){8}`), "alphanumeric SAC", byObsPy},
	{regexp.MustCompile(`(?s)^KMI`), "Kinemetrics EVT", byObsPy},
	{regexp.MustCompile(`(?s)^(EH|SH|DT|SC|DS).{511}.{511}(EH|SH|DT|ET|SC|DS|AD|CD|FD|OM)[\x00-\x09]`), "REFTEK 130", byObsPy},
	{regexp.MustCompile(`^(\x1f\x8b\x08|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a)`), "a compressed file", "unpack it, or use a zip"},
}

// nameOtherFormat is nil for any file but those.
func nameOtherFormat(data []byte) error {
	start, _ := charmap.ISO8859_1.NewDecoder().Bytes(data[:min(len(data), 2048)]) // a rune for each byte
	for _, format := range otherFormats {
		if format.start.Match(start) {
			return fmt.Errorf("this is %s, which is not read: %s", format.name, format.advice)
		}
	}
	return nil
}
