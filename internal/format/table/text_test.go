package table

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecodeText(t *testing.T) {
	const want = "höhe,x\n1,2\n"
	cases := map[string][]byte{
		"UTF-8":           []byte(want),
		"UTF-8 with mark": []byte("\ufeff" + want),
		"Windows-1252":    []byte("h\xf6he,x\n1,2\n"),
		"mixed line ends": []byte("höhe,x\r1,2\r\n"),
		"DOS end of file": []byte(want + "\x1a"),
	}
	for _, wide := range []encoding.Encoding{
		utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		for _, mark := range []string{"", "\ufeff"} {
			encoded, err := wide.NewEncoder().Bytes([]byte(mark + "höhe,x\r\n1,2\r\n"))
			if cases[fmt.Sprint(wide, mark)] = encoded; err != nil {
				t.Fatal(err)
			}
		}
	}
	for name, data := range cases {
		if got, err := DecodeText(data); got != want || err != nil {
			t.Errorf("%q: got %q, %v", name, got, err)
		}
	}
}

func TestDecodeText_whenOnlyALateLetterShowsTheEncoding(t *testing.T) {
	start := strings.Repeat("1,2\n", 1000)
	for _, end := range []string{"–3,µ\n", "\x963,\xb5\n"} {
		if got, err := DecodeText([]byte(start + end)); got != start+"–3,µ\n" || err != nil {
			t.Errorf("got %q, %v", strings.TrimPrefix(got, start), err)
		}
	}
}

func TestDecodeText_refusals(t *testing.T) {
	for data, want := range map[string]string{
		"PK\x03\x04rest":        "save it as CSV",
		"1,2\n\x00\x00\x00\x00": "line 2 holds a zero byte",
		"first\nsecond\x00x":    "line 2 holds a zero byte",
	} {
		if _, err := DecodeText([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func FuzzDecodeText(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00\r\x00\n\x00"))
	f.Add([]byte("h\xf6he"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, err := DecodeText(data); err == nil && (!utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00")) {
			t.Errorf("got %q", text)
		}
	})
}
