package catalogue

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

const (
	triesPerAddress = 4
	firstBackOff    = time.Second // doubles with each try
	// longestWait caps Retry-After. A server that asks for more would refuse an earlier try, so its address is given up.
	longestWait = time.Minute
)

// A transientError is a failure that another try at the same address may not meet.
type transientError struct {
	error
	retryAfter time.Duration // how long the server asked us to wait, if it did
}

// downloadFirst tries the addresses in order. It returns the path of the first right copy, or else what each address answered.
func (s shelf) downloadFirst(ctx context.Context, e Entry) (path string, failures []string) {
	for _, url := range e.URLs {
		path, answers := s.downloadWithRetries(ctx, e, url)
		if path != "" || ctx.Err() != nil {
			return path, nil
		}
		outcome := "failed"
		if len(answers) > 1 {
			outcome = fmt.Sprintf("failed %d times", len(answers))
		}
		summary := strings.Join(slices.Compact(answers), "; then ")
		failures = append(failures, fmt.Sprintf("downloading %s %s: %s", url, outcome, summary))
	}
	return "", failures
}

// downloadWithRetries returns the path of a right copy, or else why each try failed.
func (s shelf) downloadWithRetries(ctx context.Context, e Entry, url string) (path string, answers []string) {
	for backOff := firstBackOff; ; backOff *= 2 {
		path, err := s.download(ctx, e, url)
		if err == nil || ctx.Err() != nil {
			return path, nil
		}
		answers = append(answers, err.Error())
		transient, ok := errors.AsType[transientError](err)
		if !ok || len(answers) == triesPerAddress {
			fmt.Fprintf(s.progress, "  %v\n", err)
			return "", answers
		}
		delay := max(backOff, transient.retryAfter)
		fmt.Fprintf(s.progress, "  %v; trying again in %s\n", err, delay)
		if s.sleep(ctx, delay) != nil {
			return "", answers
		}
	}
}

// sleep waits for a delay to pass, or for the context to end.
func sleep(ctx context.Context, delay time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(delay):
		return nil
	}
}

// statusError describes an answer other than 200 OK.
func statusError(response *http.Response) error {
	status := fmt.Sprintf("%d %s", response.StatusCode, http.StatusText(response.StatusCode))
	err := fmt.Errorf("the server answered %s", strings.TrimSpace(status))
	if !isTransientStatus(response.StatusCode) {
		return err
	}
	delay := retryAfter(response.Header)
	if delay > longestWait {
		return fmt.Errorf("%w, and asks to be tried again in %s", err, delay)
	}
	return transientError{error: err, retryAfter: delay}
}

func isTransientStatus(code int) bool {
	switch code {
	case http.StatusRequestTimeout, http.StatusTooManyRequests:
		return true
	case http.StatusNotImplemented, http.StatusHTTPVersionNotSupported, http.StatusNetworkAuthenticationRequired:
		return false
	}
	return code >= http.StatusInternalServerError
}

// retryAfter reads Retry-After, which is seconds or a date. It returns 0 if the header is absent, malformed or past.
func retryAfter(header http.Header) time.Duration {
	value := header.Get("Retry-After")
	// 32 bits of seconds fit a Duration, and ParseUint gives the largest of them for a number that is out of range.
	seconds, err := strconv.ParseUint(value, 10, 32)
	if err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(seconds) * time.Second
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	// The date is by the server's clock, which ours may not agree with.
	now, err := http.ParseTime(header.Get("Date"))
	if err != nil {
		now = time.Now()
	}
	return max(0, until.Sub(now).Round(time.Second))
}

// requestError describes a request that got no answer. Only a dropped connection is transient: an unknown host, a refused
// connection or a bad certificate would fail again, and a machine without a network should be told so at once.
func requestError(err error) error {
	// The client's wrapping only repeats the address.
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, syscall.ECONNRESET) {
		return transientError{error: errors.New("the server hung up without an answer")}
	}
	return err
}

// A cutReader marks the errors of a response's body as transient, which tells them from those of the disk in a copy.
type cutReader struct{ body io.Reader }

func (r cutReader) Read(p []byte) (int, error) {
	n, err := r.body.Read(p)
	if err == nil || errors.Is(err, io.EOF) {
		return n, err
	}
	return n, transientError{error: fmt.Errorf("the file was cut short (%w)", err)}
}

// endsByHangingUp reports whether only the connection's end marks the end of the body, so that a cut raises no error.
func endsByHangingUp(response *http.Response) bool {
	return response.ProtoMajor == 1 && response.ContentLength < 0 && len(response.TransferEncoding) == 0
}
