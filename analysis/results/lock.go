package results

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// Lock keeps other processes from writing to dir until release is called or this one
// ends. It makes dir if need be, and release removes what it made if that is still empty.
func Lock(dir string) (release func(), err error) {
	var made []string // innermost first
	for missing := filepath.Clean(dir); missing != filepath.Dir(missing); missing = filepath.Dir(missing) {
		if _, err := os.Lstat(missing); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		made = append(made, missing)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	// The folder itself is locked, so that a full disk is no obstacle and no file is left.
	lock := flock.New(dir, flock.SetFlag(os.O_RDONLY))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("locking %s: %w", dir, err)
	}
	if !locked || !isInPlace(lock) {
		_ = lock.Close()
		return nil, fmt.Errorf("%s %w; wait for it, or name another folder with --out", dir, ErrBusy)
	}
	return func() {
		for _, folder := range made {
			_ = os.Remove(folder) // fails unless it is empty
		}
		_ = lock.Close() // nothing was written through it
	}, nil
}

// isInPlace is false if the lock's last holder removed the folder while it was being locked.
func isInPlace(lock *flock.Flock) bool {
	held, err := lock.Stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(lock.Path())
	return err == nil && os.SameFile(held, named)
}
