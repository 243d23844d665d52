package catalogue

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"ndnlab/orchestrator/internal/input"
)

const (
	dataVariable    = "NDNLAB_DATA"
	cacheVariable   = "NDNLAB_CACHE"
	offlineVariable = "NDNLAB_OFFLINE"
)

// A shelf is where files are looked for, and how missing ones are fetched.
type shelf struct {
	data     []string
	cache    string // empty if the user has no such folder
	offline  bool
	progress io.Writer
	maxBytes int64
	stall    time.Duration
	deadline time.Duration
	sleep    func(context.Context, time.Duration) error // between tries; tests do not wait
}

func userShelf() shelf {
	s := shelf{
		data:     slices.DeleteFunc(filepath.SplitList(os.Getenv(dataVariable)), func(dir string) bool { return dir == "" }),
		cache:    os.Getenv(cacheVariable),
		offline:  !slices.Contains([]string{"", "0", "false"}, os.Getenv(offlineVariable)),
		progress: os.Stderr,
		maxBytes: 256 << 20,
		stall:    30 * time.Second,
		deadline: time.Hour,
		sleep:    sleep,
	}
	if testing.Testing() {
		s.offline = true // no test may reach the network, or depend on its user's downloads
	} else if dir, err := os.UserCacheDir(); err == nil && s.cache == "" {
		s.cache = filepath.Join(dir, "ndnlab")
	}
	return s
}

// Locate returns the path of a checked copy, which may be compressed. It downloads one
// if there is none. If that cannot be done, an *input.Error says what to put where.
func (e Entry) Locate(ctx context.Context) (path string, err error) {
	return userShelf().locate(ctx, e)
}

// Local returns the path of a checked copy, or "" if there is none. It downloads nothing.
func (e Entry) Local(ctx context.Context) string {
	path, _ := userShelf().search(ctx, e)
	return path
}

type noDownloadsKey struct{}

// WithoutDownloads returns a context in which Locate only looks on this machine.
func WithoutDownloads(ctx context.Context) context.Context {
	return context.WithValue(ctx, noDownloadsKey{}, true)
}

func (s shelf) locate(ctx context.Context, e Entry) (string, error) {
	path, reasons := s.search(ctx, e)
	cure := s.cure(e)
	switch {
	case path != "":
		return path, nil
	case len(e.URLs) == 0:
		reasons = append(reasons, "no public source is known")
	case s.offline:
		reasons = append(reasons, offlineVariable+" forbids downloads")
	case ctx.Value(noDownloadsKey{}) != nil:
		reasons = append(reasons, "this command downloads nothing, though a real run would")
	case s.cache == "":
		reasons = append(reasons, "there is no folder to download to; set "+cacheVariable)
	default:
		path, failures := s.downloadFirst(ctx, e)
		if path != "" {
			return path, nil
		}
		reasons = append(reasons, failures...)
		cure = "try again later, or " + cure
	}
	if e.part != nil {
		if path, _ := s.search(ctx, *e.part); path != "" {
			reasons = append(reasons, fmt.Sprintf("%s is only a part of it; to use that part, ask for %s", path, e.part.Name))
		}
	}
	if err := ctx.Err(); err != nil {
		return "", err
	}
	return "", input.Errorf("the %s %s was not found; %s\n  %s", e.Name, e.kind, cure, strings.Join(reasons, "\n  "))
}

func (s shelf) cure(e Entry) string {
	get := fmt.Sprintf("get %s (%d requests for %d contents)", e.Files[0], e.Requests, e.Distinct)
	if len(e.URLs) > 0 {
		get = fmt.Sprintf("get %s from %s", e.Files[0], e.URLs[0])
	}
	where := "in a folder, and set " + dataVariable + " to that folder"
	if len(s.data) > 0 {
		where = fmt.Sprintf("anywhere under %s (%s)", dataVariable, strings.Join(s.data, string(filepath.ListSeparator)))
	}
	if s.cache != "" {
		where = "in " + s.cache + " or " + where
	}
	return get + " and put it, plain or compressed with gzip or zstd, " + where
}

// search returns the first right copy, or else what is wrong with the files that have
// its name. It passes over folders that it cannot read.
func (s shelf) search(ctx context.Context, e Entry) (found string, rejected []string) {
	for _, root := range append(slices.Clone(s.data), s.cache) {
		if root == "" || found != "" {
			continue
		}
		_ = fs.WalkDir(os.DirFS(root), ".", func(name string, file fs.DirEntry, err error) error {
			if err != nil || !e.mayBeCalled(file.Name()) {
				return ctx.Err()
			}
			path := filepath.Join(root, name)
			if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
				return ctx.Err()
			}
			if err := e.verify(ctx, path); err != nil {
				rejected = append(rejected, fmt.Sprintf("%s is not the %s %s: %v; to use it as it is, give its path", path, e.Name, e.kind, err))
				return ctx.Err()
			}
			found = path
			return fs.SkipAll
		})
	}
	return found, rejected
}

func (e Entry) mayBeCalled(name string) bool {
	if ext := filepath.Ext(name); slices.Contains([]string{".gz", ".zst", ".zstd"}, strings.ToLower(ext)) {
		name = strings.TrimSuffix(name, ext)
	}
	return slices.ContainsFunc(e.Files, func(file string) bool { return strings.EqualFold(file, name) })
}
