package experiment

import (
	"context"
	"errors"
	"fmt"
)

// Cluster is an engine whose labs share other machines. It is open only while there are
// runs to do.
type Cluster interface {
	// Open makes the machines ready. If it fails, it leaves nothing behind.
	Open(ctx context.Context) (hosts, cores int, err error)
	// Close removes all that Open made, also after the context has been cancelled.
	Close() error
}

// Notifier is a lab that has news of its current run, such as that it is tried again.
type Notifier interface {
	Notify(func(news string))
}

// runOnCluster keeps all the cluster's cores busy, unless Jobs is set.
func (e *execution) runOnCluster(ctx context.Context, cluster Cluster) error {
	hosts, cores, err := cluster.Open(ctx)
	if err != nil {
		return err
	}
	jobs := e.Jobs
	if jobs == 0 {
		jobs = cores
	}
	e.notify(fmt.Sprintf("Cluster ready (hosts: %d, cores: %d, runs at once: %d)", hosts, cores, min(jobs, len(e.left))))
	return errors.Join(e.runRounds(ctx, jobs), cluster.Close())
}

func (e *execution) notify(news string) {
	if e.News != nil {
		e.tell(func() { e.News(news) })
	}
}
