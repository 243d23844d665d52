package store

// index finds slots by the hash of their names. A cell takes eight bytes and holds no
// name, because a simulation's speed depends on how many routers' indexes fit in the
// processor's cache. It is open-addressed with linear probing, and at most half full.
type index struct {
	cells []cell
	tags  []uint32 // by slot, so that an eviction need not touch the Data
	count int
}

type cell struct {
	tag  uint32 // the hash's low bits, which also give the cell's home
	held Slot   // the slot plus one; 0 in a free cell
}

func (x *index) mask() uint32 { return uint32(len(x.cells) - 1) }

func (x *index) add(tag uint32, slot Slot) {
	if 2*x.count >= len(x.cells) {
		old := x.cells
		x.cells = make([]cell, max(2*len(old), 8))
		for _, c := range old {
			if c.held != 0 {
				x.place(c)
			}
		}
	}
	x.place(cell{tag, slot + 1})
	if int(slot) >= len(x.tags) {
		x.tags = grown(x.tags, slot)
	}
	x.tags[slot] = tag
	x.count++
}

func (x *index) place(c cell) {
	mask := x.mask()
	i := c.tag & mask
	for x.cells[i].held != 0 {
		i = (i + 1) & mask
	}
	x.cells[i] = c
}

// remove takes out a slot that was added.
func (x *index) remove(slot Slot) {
	mask := x.mask()
	hole := x.tags[slot] & mask
	for x.cells[hole].held != slot+1 {
		hole = (hole + 1) & mask
	}
	// Close the hole with any later cell whose probe passed through it.
	for i := (hole + 1) & mask; x.cells[i].held != 0; i = (i + 1) & mask {
		if (i-x.cells[i].tag)&mask >= (i-hole)&mask {
			x.cells[hole], hole = x.cells[i], i
		}
	}
	x.cells[hole] = cell{}
	x.count--
}
