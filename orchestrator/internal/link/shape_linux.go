package link

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/containernetworking/plugins/pkg/netlinksafe"
	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"ndnlab/router-image/daemon/control"
	"ndnlab/router-image/impair"
)

const (
	netemHandle = 1 << 16
	tbfHandle   = 2 << 16

	tick = 64 * time.Nanosecond // the unit of tc's times
	// unlimited, in bytes a second, is over a terabit: far more than a veth can carry.
	unlimited = 1 << 37
)

func (w local) Shape(ctx context.Context, end End, profile impair.Profile, method Method) error {
	if err := errors.Join(ValidateProfile(profile), method.check()); err != nil {
		return err
	}
	return w.atEnd(ctx, end, func(device netlink.Link) error { return shape(device, profile, method) })
}

// shape gives a device its qdiscs, or changes them in place. They are there from the
// start and for good, even with nothing to do: attaching or removing one on a live device
// drops packets without counting them, and forgets the drops so far.
//
// With netem, tbf is its child. So the queue is the same bytes under either method, where
// netem's own would be packets shared with the delay line, and overflow has its own counter.
func shape(device netlink.Link, profile impair.Profile, method Method) error {
	kernel, _ := control.Split(profile, method == Netem)
	parent := uint32(netlink.HANDLE_ROOT)
	if method == Netem {
		if err := setNetem(device, kernel); err != nil {
			return err
		}
		parent = netemHandle | 1
	}
	return setTbf(device, parent, kernel)
}

func setTbf(device netlink.Link, parent uint32, profile impair.Profile) error {
	want := &netlink.Tbf{
		QdiscAttrs: netlink.QdiscAttrs{LinkIndex: device.Attrs().Index, Handle: tbfHandle, Parent: parent},
		Rate:       unlimited,
		Limit:      math.MaxInt32,
	}
	if profile.Rate > 0 {
		want.Rate, want.Limit = min(profile.Rate/8, unlimited), uint32(profile.QueueBytes())
	}
	// The bucket holds the largest frame, with a margin for rounding, and at least a
	// millisecond's worth, so that a late timer costs no throughput.
	want.Buffer = uint32(max((maxFrameSize+256)*time.Second/time.Duration(want.Rate), time.Millisecond) / tick)

	switch err := netlink.QdiscReplace(want); {
	case errors.Is(err, unix.ENOENT) && profile.Rate == 0:
		return nil
	case errors.Is(err, unix.ENOENT):
		return fmt.Errorf("this kernel has no tbf to limit the rate: run `modprobe sch_tbf`, or use --engine sim: %w", err)
	case err != nil:
		return fmt.Errorf("setting tbf: %w", err)
	}
	qdiscs, err := netlinksafe.QdiscList(device)
	if err != nil {
		return fmt.Errorf("reading tbf back: %w", err)
	}
	for _, qdisc := range qdiscs {
		if got, ok := qdisc.(*netlink.Tbf); ok && got.Parent == parent && got.Rate == want.Rate && got.Limit == want.Limit {
			return nil
		}
	}
	return fmt.Errorf("asked for tbf at %d bytes a second with a queue of %d, but the kernel has %v", want.Rate, want.Limit, qdiscs)
}
