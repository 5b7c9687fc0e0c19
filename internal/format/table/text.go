package table

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html/charset"
)

// MaxBytes is the size of the largest text file that is read.
const MaxBytes = 512 << 20

// tidy also drops marks in mid-file, which joining files leaves behind.
var tidy = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "")

// DecodeText returns data as UTF-8 with \n line ends and no byte-order mark. Errors do not name the file.
//
// What is not Unicode is read as Windows-1252. Keys and numbers are the same in all usual code pages, so that garbles only free text.
func DecodeText(data []byte) (string, error) {
	if len(data) > MaxBytes {
		return "", fmt.Errorf("text of %d MiB is over the limit of %d MiB", len(data)>>20, MaxBytes>>20)
	}
	if IsPacked(data) {
		return "", errors.New("this is a workbook or an archive, not text: save it as CSV or plain text")
	}
	// The library looks at only 1,024 bytes, so it gets those from the first that is not ASCII.
	encoding, _, _ := charset.DetermineEncoding(bytes.TrimLeftFunc(data, func(r rune) bool { return r < utf8.RuneSelf }), "")
	decoded, err := encoding.NewDecoder().Bytes(data)
	if err != nil {
		return "", err
	}
	// Wide text without a mark keeps zeros between all its letters. Any others stand for lost ones.
	if zeros := bytes.Count(decoded, []byte{0}); zeros > 0 && (3*zeros < len(decoded) || bytes.Contains(decoded, make([]byte, 4))) {
		return "", fmt.Errorf("line %d holds a zero byte: the file is damaged or is not text", 1+bytes.Count(decoded[:bytes.IndexByte(decoded, 0)], []byte("\n")))
	}
	text := tidy.Replace(strings.ToValidUTF8(strings.ReplaceAll(string(decoded), "\x00", ""), "\ufffd"))
	return strings.TrimSuffix(text, "\x1a"), nil // the end-of-file mark of DOS
}
