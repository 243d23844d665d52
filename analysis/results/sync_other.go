//go:build !linux

package results

// Sync leaves writing back to the system, which has no call for one file system.
func (f *Folder) Sync() error { return nil }
