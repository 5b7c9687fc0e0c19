package table

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxBytes is the size of the largest text file that is read.
const MaxBytes = 512 << 20

// wideEncodings are tried in order: the mark of UTF-32LE begins with that of UTF-16LE.
var wideEncodings = []struct {
	name     string
	mark     string
	unit     int // bytes per code unit
	low      int // the byte of a unit that holds an ASCII character
	encoding encoding.Encoding
}{
	{"UTF-32", "\xff\xfe\x00\x00", 4, 0, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"UTF-32", "\x00\x00\xfe\xff", 4, 3, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"UTF-16", "\xff\xfe", 2, 0, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"UTF-16", "\xfe\xff", 2, 1, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// tidy also drops marks in mid-file, which joining files leaves behind.
var tidy = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "")

// DecodeText returns data as UTF-8 with \n line ends and no byte-order mark.
//
// It reads UTF-8, UTF-16 and UTF-32, with or without a mark. Other text is taken as Windows-1252: the ASCII that
// keys and numbers are made of is the same in all usual code pages, so a wrong guess garbles only free text.
// Errors do not name the file.
func DecodeText(data []byte) (string, error) {
	if len(data) > MaxBytes {
		return "", fmt.Errorf("text of %d MiB is over the limit of %d MiB", len(data)>>20, MaxBytes>>20)
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return "", errors.New("this is a workbook or an archive, not text: save it as CSV or plain text")
	}
	decoded, err := toUTF8(data)
	if err != nil {
		return "", err
	}
	text := strings.TrimSuffix(tidy.Replace(string(decoded)), "\x1a") // the end-of-file mark of DOS
	if i := strings.IndexByte(text, 0); i >= 0 {
		return "", fmt.Errorf("line %d holds a zero byte: the file is damaged or is not text", 1+strings.Count(text[:i], "\n"))
	}
	return text, nil
}

func toUTF8(data []byte) ([]byte, error) {
	for _, wide := range wideEncodings {
		if !bytes.HasPrefix(data, []byte(wide.mark)) && !mostlyWideASCII(data, wide.unit, wide.low) {
			continue
		}
		if len(data)%wide.unit != 0 {
			return nil, fmt.Errorf("the %s text ends inside a character: the file is truncated", wide.name)
		}
		return wide.encoding.NewDecoder().Bytes(data)
	}
	if data = bytes.TrimPrefix(data, []byte("\ufeff")); utf8.Valid(data) {
		return data, nil
	}
	return charmap.Windows1252.NewDecoder().Bytes(data)
}

// mostlyWideASCII reports whether over half of the leading code units are zero but for an ASCII byte at low.
func mostlyWideASCII(data []byte, unit, low int) bool {
	units := min(len(data), 1<<16) / unit
	ascii := 0
	for i := range units {
		code := data[i*unit : (i+1)*unit]
		if code[low] != 0 && code[low] < utf8.RuneSelf && bytes.Count(code, []byte{0}) == unit-1 {
			ascii++
		}
	}
	return 2*ascii > units
}
