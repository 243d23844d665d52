package comon

import (
	"slices"
	"time"

	"ndnlab/router-image/netmap"
	"ndnlab/router-image/scheme"
)

// controller gathers the reports of each period, and decides what is cached where.
type controller struct {
	*domain
	router    *scheme.Router
	exchanges exchanges
	ranking   ranker
	placed    []*content // most popular first, as of the last change

	ended int // periods so far
	// polled is the number of periods that had ended at the last poll, and decided that at the last decision.
	polled, decided int

	polls, lists []*stream
	commands     []*stream      // by router; nil if it has no cache
	awaited      map[int]bool   // monitors whose report this period's decision waits for
	started      map[int]uint64 // the last hello of each router
}

func newController(d *domain, r *scheme.Router, send func(message)) *controller {
	c := &controller{
		domain: d, router: r, ranking: newRanker(d.capacity, d.window),
		commands: make([]*stream, len(r.Net.Routers)), awaited: map[int]bool{}, started: map[int]uint64{},
	}
	c.exchanges = exchanges{
		router: r, send: send, reported: c.reported, silent: c.silent,
		streams: map[streamKey]*stream{}, roundTrip: map[int]time.Duration{},
	}
	for _, m := range d.monitors {
		if r.Net.Original(r.ID).Hops(m) != netmap.None {
			c.polls = append(c.polls, c.exchanges.newStream(poll, report, m))
			c.lists = append(c.lists, c.exchanges.newStream(list, listAck, m))
		}
	}
	for _, cache := range slices.Concat(d.tiers...) {
		c.commands[cache] = c.exchanges.newStream(command, commandAck, cache)
	}
	for _, at := range d.early {
		r.After(at, c.pollMonitors)
	}
	r.Every(d.period, d.period, c.endPeriod)
	return c
}

func (c *controller) endPeriod() {
	c.ended++
	if len(c.awaited) > 0 {
		c.router.Count("periods_skipped")
	}
	c.pollMonitors()
}

// pollMonitors asks for reports, unless the last ones are still coming.
func (c *controller) pollMonitors() {
	if len(c.awaited) > 0 {
		return
	}
	c.polled = c.ended
	for _, s := range c.polls {
		if s.timeouts < patience {
			c.awaited[s.peer] = true
		}
		c.exchanges.start(s)
	}
}

// reportedPeriod returns the period that the reports belong to. Early ones belong to the first.
func (c *controller) reportedPeriod() int { return max(c.polled, 1) }

func (c *controller) reported(m message) {
	c.ranking.add(m.entries, c.reportedPeriod())
	if !m.more {
		c.stopWaiting(m.from)
	}
}

func (c *controller) silent(s *stream) {
	if s.topic == poll {
		c.stopWaiting(s.peer)
	}
}

func (c *controller) stopWaiting(monitor int) {
	if !c.awaited[monitor] {
		return
	}
	delete(c.awaited, monitor)
	if len(c.awaited) == 0 {
		c.decide()
	}
}

func (c *controller) decide() {
	c.router.Count("decisions")
	threshold := c.threshold
	if c.decided < c.window {
		// The placement rests on a part of a window, and the threshold could keep it for ever.
		threshold = 0
	}
	c.decided = c.polled
	top := c.ranking.update(c.reportedPeriod())
	if feasibilityOfChange(top) > threshold {
		c.router.Count("changes")
		c.change(top)
	}
}

// feasibilityOfChange is Eq. 1: the share of the new selection's score that is not cached.
func feasibilityOfChange(selected []*content) float64 {
	var uncached, all uint64
	for _, c := range selected {
		all += c.score
		if !c.isPlaced() {
			uncached += c.score
		}
	}
	return float64(uncached) / float64(max(all, 1))
}

// change places a new selection, and tells caches and monitors what differs. What a
// cache lets go comes first, so that it is never assigned more than fits.
func (c *controller) change(selected []*content) {
	holders := place(selected, c.tiers, c.router.Net.Routers, c.slack)
	next := make(map[*content]int, len(selected))
	for i, item := range selected {
		next[item] = holders[i]
	}
	var news []entry
	for _, item := range c.placed {
		holder, stays := next[item]
		if stays && holder == item.holder {
			continue
		}
		s, gone := c.commands[item.holder], heldBy(item.name, netmap.None)
		s.backlog, item.holder = append(s.backlog, gone), netmap.None
		if stays {
			c.router.Count("moves")
		} else {
			news = append(news, gone)
		}
	}
	for i, item := range selected {
		if item.holder != holders[i] {
			item.holder = holders[i]
			s, e := c.commands[item.holder], heldBy(item.name, item.holder)
			s.backlog, news = append(s.backlog, e), append(news, e)
		}
	}
	c.placed = slices.Clone(selected)

	for _, s := range c.commands {
		if s != nil {
			c.publish(s, c.router.Net.Routers[s.peer].CacheSize)
		}
	}
	for _, s := range c.lists {
		s.backlog = append(s.backlog, news...)
		c.publish(s, c.capacity)
	}
}

// publish sends a backlog. For a router that has fallen far behind it sends the present
// state instead, which has at most the given size.
func (c *controller) publish(s *stream, size int) {
	if len(s.backlog) > 2*size {
		c.restate(s)
	}
	c.exchanges.start(s)
}
