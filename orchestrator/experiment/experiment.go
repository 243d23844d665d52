// Package experiment carries out the runs of a plan on an engine and stores them.
package experiment

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"ndnlab/analysis/report"
	"ndnlab/analysis/results"
	"ndnlab/orchestrator/engine"
	"ndnlab/orchestrator/engine/conduct"
	"ndnlab/orchestrator/plan"
	"ndnlab/router-image/nodelog"
)

// Progress is told how an experiment advances.
type Progress interface {
	// StartingLab is called before a network is built.
	StartingLab(network plan.Network)
	// StartingRun is called before the case at a position in the plan runs.
	StartingRun(position int)
	// Ended says how many requests of the whole experiment have ended.
	Ended(requests int)
}

// Options says where an experiment runs and where its results go.
type Options struct {
	Engine   engine.Engine
	Dir      string
	Replace  bool     // remove earlier results from Dir
	Command  []string // for the manifest
	Progress Progress
}

// Run carries out the cases in order and writes the result folder, which it leaves
// untouched until the first run has finished. If it is cancelled or a run fails, it
// returns the error with a report of the finished runs, or nil if there is none.
func Run(ctx context.Context, planned *plan.Experiment, options Options) (*report.Report, error) {
	r := runner{Options: options, manifest: newManifest(planned, options.Command)}
	err := r.runAll(ctx, planned.Cases)
	if r.folder == nil {
		return nil, err
	}
	finished, reportErr := report.Write(r.folder)
	return finished, errors.Join(err, reportErr)
}

type runner struct {
	Options
	manifest results.Manifest
	folder   *results.Folder
	lab      engine.Lab
	network  plan.Network // the lab's
	ended    int          // requests of the finished runs
}

func (r *runner) runAll(ctx context.Context, cases []plan.Case) (err error) {
	defer func() { err = errors.Join(err, r.closeLab()) }()
	for position, c := range cases {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := r.runOne(ctx, position, c); err != nil {
			return fmt.Errorf("run %s: %w", c.ID, err)
		}
	}
	return nil
}

func (r *runner) runOne(ctx context.Context, position int, c plan.Case) error {
	run, err := c.Run()
	if err != nil {
		return err
	}
	if err := r.provideLab(ctx, run.Network); err != nil {
		return err
	}
	r.Progress.StartingRun(position)
	profile, profileLogs, err := r.profile(ctx, c, run)
	began := time.Now()
	var logs []*nodelog.Log
	if err != nil {
		err = fmt.Errorf("profiling: %w", err)
	} else {
		logs, err = r.replay(ctx, run)
	}
	// The loss of a router ends the experiment, but the run is stored, as invalid.
	lost, isLost := errors.AsType[*conduct.NodeError](err)
	if err != nil && (!isLost || ctx.Err() != nil) {
		return err
	}
	record := results.Run{
		Identity: results.Identity{
			ID: c.ID, Scheme: c.Label, Policy: c.Policy, Sizing: c.Sizing, Seed: c.Seed, Engine: r.Engine.Name(), Sweep: c.Sweep,
		},
		Position:    position,
		Routers:     run.Network.Routers,
		Warmup:      run.Workload.Warmup,
		Measured:    run.Workload.Measured,
		WallSeconds: time.Since(began).Round(time.Millisecond).Seconds(),
		Profile:     profile,
	}
	if isLost {
		record.Lost, record.Profile = lost.Error(), nil
	}
	return errors.Join(err, r.store(record, logs, profileLogs))
}

func (r *runner) store(record results.Run, logs, profileLogs []*nodelog.Log) (err error) {
	if r.folder == nil {
		if r.folder, err = results.Create(r.Dir, r.Replace, r.manifest); err != nil {
			return err
		}
	}
	if err := r.folder.AddLab(results.Lab(r.lab.Describe())); err != nil {
		return err
	}
	return r.folder.AddProfiledRun(record, logs, profileLogs)
}

// replay carries out a run in the lab, and counts its requests toward the progress.
func (r *runner) replay(ctx context.Context, run *plan.Run) ([]*nodelog.Log, error) {
	before := r.ended
	logs, err := r.lab.Run(ctx, run, func(ended int) { r.Progress.Ended(before + ended) })
	if err != nil {
		return nil, err
	}
	r.ended += run.Workload.Warmup + run.Workload.Measured
	r.Progress.Ended(r.ended)
	return logs, nil
}

// provideLab keeps the lab if it has this network, and otherwise replaces it.
func (r *runner) provideLab(ctx context.Context, network plan.Network) error {
	if r.lab != nil && slices.Equal(r.network.Routers, network.Routers) && slices.Equal(r.network.Links, network.Links) {
		return nil
	}
	if err := r.closeLab(); err != nil {
		return err
	}
	r.Progress.StartingLab(network)
	lab, err := r.Engine.Start(ctx, network)
	if err != nil {
		return err
	}
	r.lab, r.network = lab, network
	return nil
}

func (r *runner) closeLab() error {
	lab := r.lab
	if lab == nil {
		return nil
	}
	r.lab = nil
	if err := lab.Close(); err != nil {
		return fmt.Errorf("removing the lab: %w", err)
	}
	return nil
}
