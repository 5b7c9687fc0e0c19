package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// IsPacked reports whether data is a workbook of any kind, or another zip.
func IsPacked(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0"))
}

// Subject is what a table is about. Of several sheets with tables, the one whose name has the earliest of its words is read.
type Subject []string

// sheet is one of a workbook, as text with tabs.
type sheet struct {
	name, text string
	table      *Table
}

// Text is DecodeText, but gives a workbook's table as its values with tabs between them, each row on the line of its number.
func Text(data []byte, about Subject) (string, error) {
	if !IsPacked(data) || len(data) > MaxBytes {
		return DecodeText(data)
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: MaxBytes, UnzipXMLSizeLimit: MaxBytes})
	if err == nil && book.SheetCount == 0 {
		err = errors.New("it has no sheets")
	}
	if err != nil {
		return "", fmt.Errorf("this is not text, nor an .xlsx workbook without a password (%w): save it as CSV or as .xlsx", err)
	}
	defer func() { _ = book.Close() }()
	var sheets []sheet
	for _, name := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(name); !visible {
			continue
		}
		text, err := sheetText(book, name)
		if err != nil {
			return "", fmt.Errorf("sheet %q: %w", name, err)
		}
		t, _ := parse(name, text, '\t', false)
		if text != "" {
			sheets = append(sheets, sheet{name, text, t})
		}
	}
	return chooseSheet(sheets, about)
}

func plainName(name string) string { return notAWord.ReplaceAllString(strings.ToLower(name), "") }

// chooseSheet passes over covers and notes. It does not guess between two tables.
func chooseSheet(sheets []sheet, about Subject) (string, error) {
	prefer := func(likely func(sheet) bool) {
		if slices.ContainsFunc(sheets, likely) {
			sheets = slices.DeleteFunc(sheets, func(s sheet) bool { return !likely(s) })
		}
	}
	prefer(func(s sheet) bool { return s.table != nil })
	for _, word := range about {
		prefer(func(s sheet) bool { return plainName(s.name) == plainName(word) })
		prefer(func(s sheet) bool { return strings.Contains(plainName(s.name), plainName(word)) })
	}
	prefer(func(s sheet) bool { return s.table != nil && len(s.table.Rows) > 1 })
	prefer(func(s sheet) bool { return s.table != nil && s.table.Header != nil })
	if len(sheets) == 0 {
		return "", nil
	}
	if slices.ContainsFunc(sheets, func(s sheet) bool { return s.table != nil && s.text != sheets[0].text }) {
		fix := "hide all but one"
		if about != nil {
			fix += fmt.Sprintf(", or have %q in the name of only one", about[0])
		}
		return "", fmt.Errorf("the sheets %q and %q both hold a table: %s", sheets[0].name, sheets[1].name, fix)
	}
	return sheets[0].text, nil
}
