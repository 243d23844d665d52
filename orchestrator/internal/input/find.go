package input

import (
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"strings"
)

// DataVariable names the list of folders that hold catalogue files.
const DataVariable = "NDNLAB_DATA"

// FindData yields every file of the given name, also with ".gz", at any depth in the
// data folders. It passes over folders that it cannot read.
func FindData(name string) iter.Seq[string] {
	return func(yield func(string) bool) {
		more := true
		for _, root := range filepath.SplitList(os.Getenv(DataVariable)) {
			if root == "" || !more {
				continue
			}
			_ = fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
				if err == nil && !entry.IsDir() && strings.TrimSuffix(strings.ToLower(entry.Name()), ".gz") == strings.ToLower(name) {
					if more = yield(filepath.Join(root, path)); !more {
						return fs.SkipAll
					}
				}
				return nil
			})
		}
	}
}
