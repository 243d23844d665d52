package report

import (
	"bytes"
	"errors"
	"fmt"
	"os"
)

// maxStepSummary is GitHub's limit. It drops the whole of a larger summary.
const maxStepSummary = 1 << 20

// AppendSummary adds summary.md to a GitHub step summary, cut at a line's end if need be.
func (r *Report) AppendSummary(path string) (err error) {
	const cutNote = "\nThe rest is left out for its size; see summary.md in the results.\n"
	summary := bytes.NewBufferString("\n")
	if err := r.writeMarkdown(summary); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	text := summary.Bytes()
	if room := maxStepSummary - info.Size(); int64(len(text)) > room {
		if room -= int64(len(cutNote)); room <= 0 {
			return fmt.Errorf("%s is at the limit of 1 MiB", path)
		}
		text = append(text[:bytes.LastIndexByte(text[:room], '\n')+1], cutNote...)
	}
	_, err = file.Write(text)
	return err
}
