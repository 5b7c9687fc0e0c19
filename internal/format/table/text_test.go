package table

import (
	"strings"
	"testing"
	"unicode/utf8"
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
	for _, wide := range wideEncodings {
		encoded, err := wide.encoding.NewEncoder().Bytes([]byte(want))
		if err != nil {
			t.Fatal(err)
		}
		cases[wide.name+" like "+wide.mark] = encoded
		cases[wide.name+" with "+wide.mark] = append([]byte(wide.mark), encoded...)
	}
	for name, data := range cases {
		if got, err := DecodeText(data); got != want || err != nil {
			t.Errorf("%q: got %q, %v", name, got, err)
		}
	}
}

func TestDecodeText_refusals(t *testing.T) {
	for data, want := range map[string]string{
		"PK\x03\x04rest":     "save it as CSV",
		"\xff\xfea\x00b":     "truncated",
		"first\nsecond\x00x": "line 2 holds a zero byte",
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
