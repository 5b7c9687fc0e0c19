//go:build !linux

package comm

import "errors"

// commonFile exists on Linux alone. Elsewhere all ranks exchange halos.
type commonFile struct{}

func createCommonFile(int64) (commonFile, []byte, error) {
	return commonFile{}, nil, errors.ErrUnsupported
}

func openCommonFile([]byte) (commonFile, error) { return commonFile{}, errors.ErrUnsupported }
func (commonFile) mapAll(int) ([]byte, error)   { return nil, errors.ErrUnsupported }
func (commonFile) close()                       {}

func makeHugePages([]byte, int, int) {}

// Release ends this process's use of memory from Share.
func Release([]byte) {}
