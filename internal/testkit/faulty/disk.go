package faulty

import (
	"io/fs"
	"os"
)

// Disk is an atomicfile.Disk of real files, each of whose operations is a step, such as that of a Fault.
type Disk struct {
	Step func(operation, name string) error
}

// MkdirAll makes folders.
func (d Disk) MkdirAll(name string, perm fs.FileMode) error {
	if err := d.Step("mkdir", name); err != nil {
		return err
	}
	return os.MkdirAll(name, perm)
}

// OpenFile is two steps. If the second fails, so does every read, listing, write or sync of the file.
func (d Disk) OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error) {
	if err := d.Step("open", name); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(name, flag, perm)
	if err == nil && d.Step("use", name) != nil {
		err = file.Close()
	}
	return file, err
}

// Rename moves a file.
func (d Disk) Rename(from, to string) error {
	if err := d.Step("rename", to); err != nil {
		return err
	}
	return os.Rename(from, to)
}

// Remove deletes a file.
func (d Disk) Remove(name string) error {
	if err := d.Step("remove", name); err != nil {
		return err
	}
	return os.Remove(name)
}
