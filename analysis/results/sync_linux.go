package results

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// Sync waits until the folder is on the disk, with one call for all its files.
func (f *Folder) Sync() error {
	dir, err := os.Open(f.Dir)
	if err != nil {
		return err
	}
	return errors.Join(os.NewSyscallError("syncfs", unix.Syncfs(int(dir.Fd()))), dir.Close())
}
