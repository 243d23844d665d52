package fleet

import (
	"context"
	"sync"
	"time"

	"ndnlab/orchestrator/engine/internal/dockerapi"
)

const pollInterval = 200 * time.Millisecond

// poller shares each snapshot among all who wait for one, and takes none if nobody does.
type poller struct {
	take func(context.Context) (*snapshot, error)
	turn sync.Mutex // held during a poll and the rest after it

	mu     sync.Mutex
	coming *poll // not yet begun
}

type poll struct {
	done chan struct{}
	seen *snapshot
	err  error
}

// next returns a snapshot that was begun after the call.
func (p *poller) next(ctx context.Context) (*snapshot, error) {
	p.mu.Lock()
	if p.coming == nil {
		p.coming = &poll{done: make(chan struct{})}
		go p.run(p.coming)
	}
	ours := p.coming
	p.mu.Unlock()
	select {
	case <-ours.done:
		return ours.seen, ours.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (p *poller) run(this *poll) {
	p.turn.Lock()
	defer p.turn.Unlock()
	p.mu.Lock()
	p.coming = nil
	p.mu.Unlock()
	ctx, cancel := context.WithTimeout(context.Background(), 2*dockerapi.CheckLimit)
	defer cancel()
	began := time.Now()
	this.seen, this.err = p.take(ctx)
	close(this.done)
	// A manager that is busy, or has many tasks to list, is asked less often.
	time.Sleep(min(max(pollInterval, 3*time.Since(began)), 10*pollInterval))
}
