package seismic

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"time"
)

// MaxRecordBytes limits one record of a MiniSEED file that is read in pieces.
const MaxRecordBytes = 64 << 10

// ErrNotContinuous is for a file that is neither MiniSEED nor SAC.
var ErrNotContinuous = errors.New("the file is neither MiniSEED nor SAC")

// Piece is a stretch of one channel of a continuous record. Its Node is set.
type Piece struct {
	Trace
	Count int // of its samples, whether or not they were decoded

	// These are the station's, if the file gives them.
	Place *[2]float64 // x and y, m
	Globe *[2]float64 // latitude and longitude, degrees
}

// Pieces reads a MiniSEED or SAC file of any length in bounded memory. It decodes the samples only of the channels that are wanted.
// An error ends the sequence. name is used in messages only.
func Pieces(name string, file io.Reader, wanted func(*Node) bool) iter.Seq2[Piece, error] {
	return func(yield func(Piece, error) bool) {
		s := stream{bufio.NewReaderSize(file, 2*MaxRecordBytes), wanted, func(p Piece) bool { return yield(p, nil) }}
		head, err := s.peek(MaxRecordBytes)
		switch {
		case err != nil:
		case isMiniSEED(head):
			err = s.miniSEED()
		case isSAC(head):
			h := sacOf(append([]byte(nil), head[:sacHeaderSize]...))
			if seekable, is := file.(io.ReaderAt); is {
				h.readFooter(seekable)
			}
			err = s.sac(h)
		default:
			err = ErrNotContinuous
		}
		if err != nil {
			yield(Piece{}, fmt.Errorf("%s: %w", name, err))
		}
	}
}

type stream struct {
	*bufio.Reader
	wanted func(*Node) bool
	yield  func(Piece) bool
}

// peek gives fewer bytes only at the end of the file.
func (s stream) peek(size int) ([]byte, error) {
	data, err := s.Peek(size)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return data, err
}

func (s stream) miniSEED() error {
	for offset := 0; ; {
		data, err := s.peek(MaxRecordBytes)
		if err != nil || len(data) == 0 {
			return err
		}
		record, err := readSEEDRecord(data)
		if err != nil && len(data) < MaxRecordBytes { // a logger lost power inside its last record
			return nil
		} else if err != nil {
			return fmt.Errorf("the MiniSEED record at byte %d is over the limit of %d KiB", offset, MaxRecordBytes>>10)
		}
		if record.hasSamples() {
			piece := Piece{Trace: record.trace(), Count: record.count}
			if s.wanted(piece.Node) {
				if piece.Samples, _, err = decodeSEED(record.coding, record.data, record.count); err != nil {
					return fmt.Errorf("the MiniSEED record at byte %d: %w", offset, err)
				}
			}
			if !s.yield(piece) {
				return nil
			}
		}
		skipped, _ := s.Discard(min(record.size, len(data))) // they are in the buffer
		offset += skipped
	}
}

func (s stream) sac(h sacHeader) error {
	if err := h.check(); err != nil {
		return err
	}
	whole, count := h.trace(), h.int32(4*sacSamples)
	_, _ = s.Discard(sacHeaderSize)
	for done := 0; done < count; {
		size := min(4*(count-done), MaxRecordBytes)
		data, err := s.peek(size)
		if err != nil {
			return err
		} else if len(data) < size {
			return fmt.Errorf("the SAC file is truncated: it holds %d of its %d samples", done+len(data)/4, count)
		}
		piece := Piece{Trace: whole, Count: size / 4, Place: h.pair(sacPlace), Globe: h.pair(sacLatitude)}
		piece.Node = new(*whole.Node)
		piece.Node.Start = whole.Node.Start.Add(time.Duration(float64(done) * whole.Interval * float64(time.Second)))
		if s.wanted(piece.Node) {
			piece.Samples = ieee32.decode(block{data, h.big})
		}
		if !s.yield(piece) {
			return nil
		}
		_, _ = s.Discard(size)
		done += piece.Count
	}
	return nil
}
