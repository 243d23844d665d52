package daemon

import (
	"errors"
	"fmt"

	"github.com/containernetworking/plugins/pkg/netlinksafe"
	"github.com/vishvananda/netlink"
)

// shaperState returns how many packets have ever overflowed the kernel's queue, and
// whether the kernel holds any now. It also brings f.lost up to date with netem's losses.
// Reading them takes no privilege.
func (f *face) shaperState() (drops uint32, backlog bool, err error) {
	if f.Shaper == "" {
		return 0, false, nil
	}
	if drops, backlog, err = f.readShaper(); err != nil {
		// A vanished link is no reason to fail; see socket.send.
		if _, lookup := netlinksafe.LinkByName(f.Shaper); errors.As(lookup, new(netlink.LinkNotFoundError)) {
			return f.dropsBefore, false, nil
		}
	}
	return drops, backlog, err
}

func (f *face) readShaper() (drops uint32, backlog bool, err error) {
	device, err := netlinksafe.LinkByName(f.Shaper)
	if err != nil {
		return 0, false, fmt.Errorf("finding %s: %w", f.Shaper, err)
	}
	qdiscs, err := netlinksafe.QdiscList(device)
	if err != nil {
		return 0, false, fmt.Errorf("reading the queue of %s: %w", f.Shaper, err)
	}
	tbf, hasTbf := queueOf(qdiscs, "tbf")
	netem, hasNetem := queueOf(qdiscs, "netem")
	switch {
	case f.Impair.Rate > 0 && !hasTbf:
		return 0, false, fmt.Errorf("%s has lost its rate limit", f.Shaper)
	case f.Netem && !hasNetem:
		return 0, false, fmt.Errorf("%s has lost its netem", f.Shaper)
	}
	// netem's count includes that of tbf, its child. tbf's is read a moment later, so
	// under traffic the difference can fall short; the next reading makes it up.
	if fresh := netem.Drops - tbf.Drops - f.netemLosses; f.Netem && int32(fresh) > 0 {
		f.netemLosses += fresh
		f.lost += uint64(fresh)
	}
	return tbf.Drops, tbf.Qlen > 0 || netem.Qlen > 0, nil
}

func queueOf(qdiscs []netlink.Qdisc, kind string) (netlink.GnetStatsQueue, bool) {
	for _, qdisc := range qdiscs {
		if stats := qdisc.Attrs().Statistics; qdisc.Type() == kind && stats != nil && stats.Queue != nil {
			return *stats.Queue, true
		}
	}
	return netlink.GnetStatsQueue{}, false
}
