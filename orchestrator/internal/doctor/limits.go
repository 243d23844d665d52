package doctor

import (
	"fmt"
	"io/fs"
	"strconv"
	"strings"
)

// A limit is reported as such if it does not allow a lab of this size.
const (
	ampleRouters = 100
	ampleBuffer  = 4 << 20
)

// What a router takes, with what the engine keeps for it. These are generous estimates.
const (
	routerMemory      = 32 << 20
	routerDescriptors = 4
	routerThreads     = 24
)

// proc reads a /proc file system. A sysctl gives its value to the first read only, which
// the fallback of fs.ReadFile would make one byte long.
type proc struct{ files fs.ReadFileFS }

// number returns the number that follows a label at the start of a line of a file.
func (p proc) number(path, label string) (uint64, bool) {
	text, _ := p.files.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		rest, found := strings.CutPrefix(line, label)
		if fields := strings.Fields(rest); found && len(fields) > 0 {
			n, err := strconv.ParseUint(fields[0], 10, 64)
			return n, err == nil
		}
	}
	return 0, false
}

func (p proc) sysctl(key string) (uint64, bool) {
	return p.number("sys/"+strings.ReplaceAll(key, ".", "/"), "")
}

func (p proc) limits() []Finding {
	return []Finding{
		p.memory(), p.descriptors(), p.processes(),
		p.buffer("receive buffers", "net.core.rmem_max", "a router that falls behind drops packets, which makes the run invalid"),
		p.buffer("send buffers", "net.core.wmem_max", "long link queues take more sockets"),
		p.neighbours(), p.inotify(),
	}
}

func unreadable(name string) Finding { return Finding{name, Unknown, "cannot be read from /proc", ""} }

func room(name, amount string, routers uint64, cure string) Finding {
	f := Finding{name, OK, fmt.Sprintf("%s: room for about %d routers", amount, routers), ""}
	if routers < ampleRouters {
		f.Status, f.Cure = Limited, cure
	}
	return f
}

func (p proc) memory() Finding {
	kib, ok := p.number("meminfo", "MemAvailable:")
	if !ok {
		return unreadable("memory")
	}
	return room("memory", fmt.Sprintf("%d MiB available", kib>>10), kib<<10/routerMemory, "free memory, or run large networks with --engine sim")
}

func (p proc) descriptors() Finding {
	n, ok := p.number("self/limits", "Max open files")
	if !ok {
		return unreadable("descriptors")
	}
	return room("descriptors", fmt.Sprint(n), n/routerDescriptors, "raise the hard limit of ulimit -n")
}

func (p proc) processes() Finding {
	n, ok := p.sysctl("kernel.pid_max")
	if !ok {
		return unreadable("processes")
	}
	cure := "raise kernel.pid_max with sysctl"
	if threads, ok := p.sysctl("kernel.threads-max"); ok && threads < n {
		n, cure = threads, "raise kernel.threads-max with sysctl"
	}
	if own, ok := p.number("self/limits", "Max processes"); ok && own < n {
		n, cure = own, "raise ulimit -u"
	}
	return room("processes", fmt.Sprintf("%d threads", n), n/routerThreads, cure)
}

func (p proc) buffer(name, key, harm string) Finding {
	n, ok := p.sysctl(key)
	if !ok {
		return unreadable(name)
	}
	detail := fmt.Sprintf("%s is %d", key, n)
	if n < ampleBuffer {
		return Finding{name, Limited, detail + "; " + harm, "sudo sysctl " + key + "=16777216"}
	}
	return Finding{name, OK, detail, ""}
}

// neighbours bears on old kernels only: since Linux 5.0, permanent entries, which are all
// that links have, do not count toward the table's limit.
func (p proc) neighbours() Finding {
	const name, key = "neighbour table", "net.ipv4.neigh.default.gc_thresh3"
	n, ok := p.sysctl(key)
	if !ok {
		return unreadable(name)
	}
	release, _ := p.files.ReadFile("sys/kernel/osrelease")
	major, _, _ := strings.Cut(string(release), ".")
	if version, _ := strconv.Atoi(major); version >= 5 {
		return Finding{name, OK, fmt.Sprintf("%d entries; the links' permanent ones do not count", n), ""}
	}
	return Finding{name, Limited, fmt.Sprintf("%d entries: room for about %d links", n, n/2), "for more, raise " + key + " with sysctl"}
}

func (p proc) inotify() Finding {
	const key = "fs.inotify.max_user_instances"
	n, ok := p.sysctl(key)
	if !ok {
		return unreadable("inotify")
	}
	f := Finding{"inotify", OK, fmt.Sprintf("%d instances; ndnlab takes none, but Docker's runtime may take one for each container", n), ""}
	if n < ampleRouters {
		f.Status, f.Cure = Limited, "sudo sysctl "+key+"=1024"
	}
	return f
}
