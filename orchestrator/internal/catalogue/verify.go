package catalogue

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"slices"
	"strconv"
	"unicode"

	"ndnlab/orchestrator/internal/input"
)

// verify checks that a file holds the entry's data, however it was saved.
func (e Entry) verify(ctx context.Context, path string) error {
	var sum string
	err := input.ReadFile(path, func(source *input.Source) error {
		_, err := io.Copy(cancellable{ctx}, source)
		sum = source.SHA256()
		return err
	})
	switch {
	case err != nil || sum == e.SHA256 || slices.Contains(e.OtherSHA256, sum):
		return err
	case e.TextSHA256 == "":
		return e.verifyCounts(ctx, path)
	}
	digest := sha256.New()
	err = e.eachLine(ctx, path, func(words [][]byte) error {
		digest.Write(append(bytes.Join(words, []byte(" ")), '\n'))
		return nil
	})
	if err == nil && hex.EncodeToString(digest.Sum(nil)) != e.TextSHA256 {
		return fmt.Errorf("its SHA-256 is %s, not %s", sum, e.SHA256)
	}
	return err
}

func (e Entry) verifyCounts(ctx context.Context, path string) error {
	requests, seen := 0, map[int64]bool{}
	err := e.eachLine(ctx, path, func(words [][]byte) error {
		for _, word := range words {
			item, err := strconv.ParseInt(string(word), 10, 64)
			if err != nil {
				return fmt.Errorf("it holds %s, which is not a whole number", input.Quote(string(word)))
			}
			seen[item] = true
		}
		if requests += len(words); requests > e.Requests {
			return fmt.Errorf("it has more than %d requests", e.Requests)
		}
		return nil
	})
	if err == nil && (requests != e.Requests || len(seen) != e.Distinct) {
		return fmt.Errorf("it has %d requests for %d contents, not %d for %d", requests, len(seen), e.Requests, e.Distinct)
	}
	return err
}

// eachLine gives the words of each line that is neither blank nor a # comment. In a
// trace, commas separate words too.
func (e Entry) eachLine(ctx context.Context, path string, visit func(words [][]byte) error) error {
	isTrace := e.Requests > 0
	separates := func(r rune) bool { return unicode.IsSpace(r) || r == ',' && isTrace }
	return input.ReadFile(path, func(source *input.Source) error {
		return source.EachLine(func(line []byte, _ input.Position) error {
			words := bytes.FieldsFunc(line, separates)
			if err := ctx.Err(); err != nil || len(words) == 0 || words[0][0] == '#' {
				return err
			}
			return visit(words)
		})
	})
}

// cancellable discards what is written to it, until its context ends.
type cancellable struct{ ctx context.Context }

func (c cancellable) Write(p []byte) (int, error) { return len(p), c.ctx.Err() }
