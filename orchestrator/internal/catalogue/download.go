package catalogue

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"ndnlab/orchestrator/internal/input"
)

// download fetches an entry into the cache, where it appears whole and checked or not at all.
func (s shelf) download(ctx context.Context, e Entry, url string) (string, error) {
	if err := os.MkdirAll(s.cache, 0o777); err != nil {
		return "", err
	}
	partial, err := os.CreateTemp(s.cache, ".download-*")
	if err != nil {
		return "", err
	}
	defer os.Remove(partial.Name())
	fmt.Fprintf(s.progress, "Downloading %s from %s\n", e.Name, url)
	mayBeCut, err := s.fetch(ctx, url, partial)
	err = errors.Join(err, partial.Sync(), partial.Close())
	if err != nil {
		return "", err
	}
	if err := e.verify(ctx, partial.Name()); err != nil {
		return "", contentError(err, mayBeCut)
	}
	// A folder of its own keeps it from replacing a file that the user put in the cache.
	path := filepath.Join(s.cache, "downloads", e.Files[0])
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.Chmod(partial.Name(), 0o644)); err != nil {
		return "", err
	}
	if err := os.Rename(partial.Name(), path); err != nil {
		return "", err
	}
	fmt.Fprintf(s.progress, "Saved %s\nCredit: %s\n", path, e.Credit)
	return path, nil
}

// contentError describes a download that failed its check.
func contentError(err error, mayBeCut bool) error {
	// The temporary file is gone by the time that anyone reads its name.
	if located, ok := errors.AsType[*input.Error](err); ok && located.File != "" {
		err = errors.New(located.Message)
	}
	if mayBeCut {
		return transientError{error: fmt.Errorf("that is cut short or not the right file: %w", err)}
	}
	return fmt.Errorf("that is not the right file: %w", err)
}

// fetch copies the body at an address. If mayBeCut, only its content can show whether all of it came.
func (s shelf) fetch(ctx context.Context, url string, into io.Writer) (mayBeCut bool, err error) {
	ctx, stop := context.WithTimeoutCause(ctx, s.deadline, fmt.Errorf("it took more than %s", s.deadline))
	defer stop()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(s.stall, func() { cancel(fmt.Errorf("nothing arrived for %s", s.stall)) })
	defer watchdog.Stop()
	defer func() {
		if err != nil && ctx.Err() != nil {
			err = context.Cause(ctx)
		}
	}()

	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return false, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return false, requestError(err)
	}
	defer response.Body.Close()
	tooLarge := fmt.Errorf("it is larger than the limit of %d MiB", s.maxBytes>>20)
	switch {
	case response.StatusCode != http.StatusOK:
		return false, statusError(response)
	case response.ContentLength > s.maxBytes:
		return false, tooLarge
	}
	m := &meter{shelf: s, watchdog: watchdog, total: response.ContentLength, shown: time.Now()}
	n, err := io.Copy(io.MultiWriter(into, m), io.LimitReader(cutReader{response.Body}, s.maxBytes+1))
	if n > s.maxBytes {
		return false, tooLarge
	}
	return endsByHangingUp(response), err
}

// A meter reports a download's progress in whole lines, which suit logs too, and holds
// off its watchdog.
type meter struct {
	shelf
	watchdog    *time.Timer
	done, total int64 // total is -1 if unknown
	shown       time.Time
}

func (m *meter) Write(p []byte) (int, error) {
	m.watchdog.Reset(m.stall)
	m.done += int64(len(p))
	if m.done == m.total || time.Since(m.shown) > 2*time.Second {
		m.shown = time.Now()
		share := ""
		if m.total > 0 {
			share = fmt.Sprintf(" (%d%%)", 100*m.done/m.total)
		}
		fmt.Fprintf(m.progress, "  %d kB%s\n", m.done/1000, share)
	}
	return len(p), nil
}
