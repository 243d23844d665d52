package catt

import "slices"

// copies gives the routers that advertise a name's hash, in order of router.
type copies map[uint64][]holder

type holder struct {
	router  int
	heardAt int // in this router's ticks
}

func (c copies) find(name uint64, router int) (int, bool) {
	return slices.BinarySearchFunc(c[name], router, func(h holder, router int) int { return h.router - router })
}

func (c copies) add(name uint64, h holder) {
	if i, found := c.find(name, h.router); found {
		c[name][i] = h
	} else {
		c[name] = slices.Insert(c[name], i, h)
	}
}

func (c copies) remove(name uint64, router int) {
	if i, found := c.find(name, router); found {
		c.set(name, slices.Delete(c[name], i, i+1))
	}
}

func (c copies) expire(before int) {
	for name, holders := range c {
		c.set(name, slices.DeleteFunc(holders, func(h holder) bool { return h.heardAt < before }))
	}
}

func (c copies) set(name uint64, holders []holder) {
	if len(holders) == 0 {
		delete(c, name)
	} else {
		c[name] = holders
	}
}
