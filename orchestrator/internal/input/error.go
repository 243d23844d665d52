// Package input is how users' files come in: it finds them, decodes their text however
// it was saved, and describes what is wrong with them.
package input

import (
	"fmt"
	"strconv"
	"strings"
)

// Error is a fault in what the user gave, as opposed to a failure of the program.
type Error struct {
	File    string // or the flag that held the value; empty if neither applies
	Line    int    // from 1; 0 if unknown
	Message string // what is wrong and how to put it right
}

func (e *Error) Error() string {
	switch {
	case e.File == "":
		return e.Message
	case e.Line == 0:
		return e.File + ": " + e.Message
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Message)
}

// Errorf returns an *Error that has no position.
func Errorf(format string, args ...any) error { return Position{}.Errorf(format, args...) }

// Position is where a value was given: a line of a file, or a flag.
type Position struct {
	File string
	Line int
}

// Errorf returns an *Error at this position.
func (p Position) Errorf(format string, args ...any) error {
	return &Error{File: p.File, Line: p.Line, Message: fmt.Sprintf(format, args...)}
}

// Locate gives this position to an *Error that has none, and returns other errors as they are.
func (p Position) Locate(err error) error {
	if e, ok := err.(*Error); ok && e.File == "" { //nolint:errorlint // a wrapped error has its context already
		return p.Errorf("%s", e.Message)
	}
	return err
}

// Quote makes a user's text fit for a message: short, and free of control characters.
func Quote(text string) string {
	const longest = 60
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "..."
	}
	return strconv.Quote(text)
}

// QuoteEach is Quote for each of some names.
func QuoteEach(names []string) []string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = Quote(name)
	}
	return quoted
}

// Counted puts a number before a noun with a regular plural.
func Counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Choices lists valid names for a message, leaving out the middle of a long list.
func Choices(names []string) string {
	const most = 30
	if len(names) > most {
		return strings.Join(names[:most-1], ", ") + ", ..., " + names[len(names)-1]
	}
	return strings.Join(names, ", ")
}
