package simtest

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"ndnlab/analysis/metrics"
	"ndnlab/orchestrator/internal/engine/sim"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/nodelog"
)

// T is the part of testing.T that a lab needs.
type T interface {
	Helper()
	Fatal(args ...any)
}

// Packet is a packet that one router sent to another.
type Packet struct {
	At       time.Duration
	From, To int
	ndn.Packet
}

// String gives a form such as "2>1 interest /p0/7/seg=0 for 4". The kinds are interest,
// fetch, data, push, message and nack; "for" names the router that it is steered to.
func (p Packet) String() string {
	flags, kind := p.Header.Flags, "data"
	switch {
	case p.Kind == ndn.KindNack:
		kind = "nack"
	case p.Kind == ndn.KindInterest && flags.Has(ndn.Control):
		kind = "fetch"
	case p.Kind == ndn.KindInterest:
		kind = "interest"
	case flags.Has(ndn.Message):
		kind = "message"
	case flags.Has(ndn.Pushed):
		kind = "push"
	}
	text := fmt.Sprintf("%d>%d %s %s", p.From, p.To, kind, p.Name())
	if flags.Has(ndn.Steered) {
		text += fmt.Sprint(" for ", p.Header.Target)
	}
	return text
}

// Result is what a lab did.
type Result struct {
	Logs    []*nodelog.Log // by router
	Packets []Packet       // in order of sending, lost ones included
}

// Run simulates the lab. It fails the test if the nodes' accounts do not agree.
func (l *Lab) Run(t T) *Result {
	t.Helper()
	requests := slices.SortedStableFunc(slices.Values(l.Requests), func(a, b plan.Request) int { return cmp.Compare(a.At, b.At) })
	workload := plan.Workload{Requests: slices.Values(requests)}
	for _, r := range requests {
		if r.Measured {
			workload.Measured++
		} else {
			workload.Warmup++
		}
	}
	result := &Result{}
	var decoder ndn.Decoder
	var frame []byte
	tap := func(at time.Duration, from, to int, p *ndn.Packet) bool {
		sent := Packet{at, from, to, *p}
		result.Packets = append(result.Packets, sent)
		if l.Encode {
			frame = p.AppendWire(frame[:0])
			if err := decoder.Decode(frame, p); err != nil {
				t.Fatal(sent, " does not decode: ", err)
			}
		}
		return l.Drop == nil || !l.Drop(sent)
	}
	run := &plan.Run{Network: l.Network, Nodes: l.Config, Workload: workload}
	run.Nodes.Events = l.timeline()
	var err error
	if result.Logs, err = (sim.Engine{Tap: tap}).Run(context.Background(), run, nil); err != nil {
		t.Fatal(err)
	}
	if reasons := metrics.NewRun(result.Logs).Audit(workload.Warmup, workload.Measured); len(reasons) > 0 {
		t.Fatal("the run is invalid:\n", strings.Join(reasons, "\n"))
	}
	return result
}

// Trace lists the packets sent from one time up to another whose text holds the filter.
func (r *Result) Trace(from, until time.Duration, filter string) []string {
	var lines []string
	for _, p := range r.Packets {
		if p.At >= from && p.At < until && strings.Contains(p.String(), filter) {
			lines = append(lines, p.String())
		}
	}
	return lines
}

// Expect fails the test unless Trace gives exactly the wanted lines.
func (r *Result) Expect(t T, from, until time.Duration, filter string, want ...string) {
	t.Helper()
	if got := r.Trace(from, until, filter); !slices.Equal(got, want) {
		t.Fatal(fmt.Sprintf("from %s to %s the packets were\n\t%s\nwant\n\t%s", from, until, strings.Join(got, "\n\t"), strings.Join(want, "\n\t")))
	}
}

// Requests returns the fate of every request, by scheduled time and then by router.
func (r *Result) Requests() []nodelog.Request {
	var all []nodelog.Request
	for _, log := range r.Logs {
		all = append(all, log.Requests...)
	}
	slices.SortStableFunc(all, func(a, b nodelog.Request) int { return cmp.Compare(a.At, b.At) })
	return all
}

// Metric returns a column of runs.csv, or 0 if the run has no value for it.
func (r *Result) Metric(column string) float64 {
	value, ok := metrics.NewRun(r.Logs).Values()[column]
	if !ok {
		panic("simtest: runs.csv has no metric " + column)
	}
	return value.Number
}
