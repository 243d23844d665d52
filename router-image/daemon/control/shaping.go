package control

import (
	"time"

	"ndnlab/router-image/impair"
)

// Probe frames cannot avoid netem, so it is given nothing that would keep them from
// arriving. It also cuts jitter short at 2.1 s.
const (
	maxNetemLoss  = 0.5
	maxNetemDelay = 2 * time.Second
)

// Shorten takes out of a delay what a real network supplies, as far as the jitter leaves room.
func Shorten(p impair.Profile, transit time.Duration) impair.Profile {
	p.Delay -= min(transit, max(0, p.Delay-p.Jitter))
	return p
}

// Split divides a profile between the kernel and the sending router. The rate and its
// queue always go to the kernel, and Down to the router.
func Split(p impair.Profile, netem bool) (kernel, router impair.Profile) {
	kernel = impair.Profile{Rate: p.Rate, Queue: p.Queue}
	router = impair.Profile{Delay: p.Delay, Jitter: p.Jitter, Loss: p.Loss, Down: p.Down}
	if netem && p.Loss <= maxNetemLoss {
		kernel.Loss, router.Loss = p.Loss, 0
	}
	if netem && p.Jitter <= maxNetemDelay-p.Delay {
		kernel.Delay, kernel.Jitter, router.Delay, router.Jitter = p.Delay, p.Jitter, 0, 0
	}
	return kernel, router
}
