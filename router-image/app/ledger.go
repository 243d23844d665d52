package app

import (
	"maps"
	"slices"
	"time"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/nodelog"
)

// Ledger holds a consumer's accounts.
type Ledger struct {
	totals nodelog.Consumer
	// Of all requests, warm-up included.
	answeredCount, cacheHitCount, failedCount uint64

	onTime uint64 // the send lags of 0, which all are in virtual time

	untraced    bool
	logRequests bool
	requests    []nodelog.Request
}

func newLedger(logRequests, untraced bool) Ledger {
	return Ledger{untraced: untraced, logRequests: logRequests, totals: nodelog.Consumer{
		HitsBy: map[int]uint64{}, DirectFromCache: map[int]uint64{}, DirectFromProducer: map[int]uint64{},
		Latency: nodelog.Histogram{}, SendLag: nodelog.Histogram{},
	}}
}

// Ended returns the number of requests that were answered or given up.
func (l *Ledger) Ended() int { return int(l.answeredCount + l.failedCount) }

// Outstanding returns the number of requests that have not ended.
func (l *Ledger) Outstanding() int { return int(l.totals.Issued) - l.Ended() }

func (l *Ledger) issued(now time.Duration, p *pending) {
	l.totals.Issued++
	if p.Measured {
		l.totals.Requests++
		if now == p.At {
			l.onTime++
		} else {
			l.totals.SendLag.Add(now - p.At)
		}
	}
}

func (l *Ledger) answered(now time.Duration, p *pending, h *ndn.Header) {
	if l.untraced {
		l.answeredUntraced(now, p, !h.Congested)
		return
	}
	t := &l.totals
	source, hops := int(h.Source), int(h.Hops)+1
	fromCache := h.Flags.Has(ndn.FromCache)
	direct := h.Cause-p.firstNonce < uint32(p.tries)
	aggregated := !direct && h.Cause != 0 // pushed Data answers no Interest
	outcome, directFrom := nodelog.FromOrigin, t.DirectFromProducer
	l.answeredCount++
	if fromCache {
		l.cacheHitCount++
		outcome, directFrom = nodelog.FromCache, t.DirectFromCache
	}
	if direct {
		directFrom[source]++
	}
	l.ended(now, p, nodelog.Request{Outcome: outcome, Source: source, Hops: hops, Aggregated: aggregated})
	if !p.Measured {
		return
	}
	if fromCache {
		t.CacheHits++
		t.HitsBy[source]++
	} else {
		t.OriginHits++
		t.OriginHops = counted(t.OriginHops, hops)
	}
	if aggregated {
		t.Aggregated++
	}
	t.Hops = counted(t.Hops, hops)
	t.Latency.Add(now - p.At)
}

func (l *Ledger) answeredUntraced(now time.Duration, p *pending, fromCache bool) {
	outcome, hits := nodelog.FromOrigin, &l.totals.OriginHits
	l.answeredCount++
	if fromCache {
		l.cacheHitCount++
		outcome, hits = nodelog.FromCache, &l.totals.CacheHits
	}
	l.ended(now, p, nodelog.Request{Outcome: outcome})
	if p.Measured {
		*hits++
		l.totals.Latency.Add(now - p.At)
	}
}

// counted adds one at an index of a histogram, which grows as needed.
func counted(histogram []uint64, index int) []uint64 {
	for index >= len(histogram) {
		histogram = append(histogram, 0)
	}
	histogram[index]++
	return histogram
}

func (l *Ledger) failed(now time.Duration, p *pending) {
	l.failedCount++
	if p.Measured {
		l.totals.Failed++
	}
	l.ended(now, p, nodelog.Request{Outcome: nodelog.Failed, Source: netmap.None})
}

func (l *Ledger) ended(now time.Duration, p *pending, record nodelog.Request) {
	if p.Measured {
		l.totals.Retransmissions += uint64(p.tries - 1)
	}
	if l.logRequests {
		record.At, record.Latency, record.Tries = p.At, now-p.At, p.tries
		record.Name, record.Measured = p.name.String(), p.Measured
		if l.untraced {
			record.Source, record.Hops = nodelog.Unknown, nodelog.Unknown
		}
		l.requests = append(l.requests, record)
	}
}

// Gauges fills in the consumer's part of a sample.
func (l *Ledger) Gauges(s *nodelog.Sample) {
	s.Answered, s.CacheHits = l.answeredCount, l.cacheHitCount
}

// Report fills in the consumer's part of a log.
func (l *Ledger) Report(log *nodelog.Log) {
	t := l.totals
	t.HitsBy, t.Hops, t.OriginHops = maps.Clone(t.HitsBy), slices.Clone(t.Hops), slices.Clone(t.OriginHops)
	t.DirectFromCache, t.DirectFromProducer = maps.Clone(t.DirectFromCache), maps.Clone(t.DirectFromProducer)
	t.Latency, t.SendLag = maps.Clone(t.Latency), maps.Clone(t.SendLag)
	if l.onTime > 0 {
		t.SendLag[0] += l.onTime
	}
	if l.untraced {
		t.Untraced = &nodelog.Untraced{FromCache: l.cacheHitCount, FromProducer: l.answeredCount - l.cacheHitCount}
	}
	log.End.Consumer, log.Requests = &t, slices.Clip(l.requests)
}
