package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

var printer = message.NewPrinter(language.English)

// compare measures speed and then memory, each with fresh processes.
func compare(ndnlab, ndnd string, size sizes) error {
	starters := []func() (*subject, error){func() (*subject, error) { return startNdnlab(ndnlab) }}
	if ndnd != "" {
		starters = append(starters, func() (*subject, error) { return startNdnd(ndnd) })
	}
	if err := withSubjects(append(slices.Clone(starters), startEcho), size, printSpeed); err != nil {
		return err
	}
	return withSubjects(starters, size, printMemory)
}

func withSubjects(starters []func() (*subject, error), size sizes, measure func([]*subject, sizes) error) error {
	var subjects []*subject
	for _, start := range starters {
		s, err := start()
		if err != nil {
			return err
		}
		defer s.stop()
		subjects = append(subjects, s)
	}
	return measure(subjects, size)
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func printHead(cells ...string) {
	printRow(cells...)
	printRow(slices.Repeat([]string{"---"}, len(cells))...)
}

type workload struct {
	name               string
	hits               bool
	count, outstanding int
}

// printSpeed has the subjects take turns, so that they meet the same noise.
func printSpeed(subjects []*subject, size sizes) error {
	head := []string{fmt.Sprintf("exchanges per CPU-second: median (range) of %d", size.rounds)}
	for _, s := range subjects {
		head = append(head, s.name)
	}
	for _, s := range subjects[1:] {
		head = append(head, "ndnlab ÷ "+s.name)
	}
	printHead(head...)
	for _, w := range []workload{
		{"all hits, 32 outstanding", true, size.perRound, window},
		{"all misses, 32 outstanding", false, size.perRound, window},
		{"all hits, 1 outstanding", true, size.perRound / 5, 1},
	} {
		rates := make([][]float64, len(subjects))
		for range size.rounds {
			for i, s := range subjects {
				rate, err := s.rate(w)
				if err != nil {
					return fmt.Errorf("%s, %s: %w", s.name, w.name, err)
				}
				rates[i] = append(rates[i], rate)
			}
		}
		row, middle := []string{w.name}, size.rounds/2
		for _, r := range rates {
			slices.Sort(r)
			row = append(row, printer.Sprintf("%.0f (%.0f–%.0f)", r[middle], r[0], r[len(r)-1]))
		}
		for _, r := range rates[1:] {
			row = append(row, fmt.Sprintf("%.2f", rates[0][middle]/r[middle]))
		}
		printRow(row...)
	}
	fmt.Println("\nA miss takes a router two datagrams each way; the echo always handles one.")
	return nil
}

func (s *subject) rate(w workload) (_ float64, err error) {
	ask := func() error { return s.misses(w.count) }
	if w.hits {
		if ask, err = s.hits(w.count, w.outstanding); err != nil {
			return 0, err
		}
	}
	before, errBefore := s.cpu()
	err = ask()
	after, errAfter := s.cpu()
	return float64(w.count) / (after - before).Seconds(), errors.Join(errBefore, err, errAfter)
}

// printMemory reads memory when idle and after more and more names. Anonymous memory is
// what one more router costs; the rest is the executable, which a lab's routers share.
func printMemory(subjects []*subject, size sizes) error {
	head := []string{"memory in MB"}
	for _, s := range subjects {
		head = append(head, s.name)
	}
	if len(subjects) > 1 {
		head = append(head, "ndnlab ÷ ndnd")
	}
	fmt.Println()
	printHead(head...)
	row := func(name string, measured []*subject, fields ...string) error {
		cells, figures := slices.Repeat([]string{"–"}, len(head)), make([]float64, len(measured))
		cells[0] = name
		for i, s := range measured {
			var err error
			if figures[i], err = s.megabytes(fields...); err != nil {
				return err
			}
			cells[1+i] = fmt.Sprintf("%.1f", figures[i])
		}
		if len(figures) > 1 {
			cells[len(cells)-1] = fmt.Sprintf("%.2f", figures[0]/figures[1])
		}
		printRow(cells...)
		return nil
	}
	time.Sleep(500 * time.Millisecond)
	if err := errors.Join(
		row("idle: resident, with the executable's pages", subjects, "Rss"),
		row("idle: private (anonymous resident)", subjects, "Anonymous"),
	); err != nil {
		return err
	}
	marks := []int{size.names / 10, size.names / 2, size.names}
	if len(subjects) > 1 {
		marks = append(marks, min(size.names, size.peerNames)/2, min(size.names, size.peerNames))
	}
	slices.Sort(marks)
	for _, names := range slices.Compact(marks) {
		if names > size.peerNames {
			subjects = subjects[:1]
		}
		for _, s := range subjects {
			if err := s.misses(names - int(s.lastItem)); err != nil {
				return fmt.Errorf("%s: %w", s.name, err)
			}
		}
		if err := row(printer.Sprintf("private after %d distinct names", names), subjects, "Anonymous"); err != nil {
			return err
		}
	}
	return nil
}
