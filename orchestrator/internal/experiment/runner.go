package experiment

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"ndnlab/analysis/results"
	"ndnlab/orchestrator/internal/engine"
	"ndnlab/orchestrator/internal/engine/sim"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/orchestrator/internal/predict"
	"ndnlab/router-image/nodelog"
)

// runner carries out cases one after another, in a lab of its own.
type runner struct {
	*execution
	lab     engine.Session
	network plan.Network // the lab's
}

func (r *runner) work(ctx context.Context) (err error) {
	defer func() {
		left := r.closeLab()
		if left != nil && errors.As(err, new(spoilt)) {
			err = errors.New(err.Error()) // no new lab starts beside what is left of this one
		}
		err = errors.Join(err, left)
	}()
	for {
		turn := int(r.turns.Add(1)) - 1
		if turn >= len(r.left) {
			return nil
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		position := r.left[turn]
		if err := r.runOne(ctx, turn, position, r.cases[position]); err != nil {
			return fmt.Errorf("run %s: %w", r.cases[position].ID, err)
		}
	}
}

func (r *runner) runOne(ctx context.Context, turn, position int, c plan.Case) error {
	run, err := c.Run()
	if err != nil {
		return err
	}
	if err := r.provideLab(ctx, run.Network); err != nil {
		return err
	}
	if lab, ok := r.lab.(Notifier); ok {
		lab.Notify(func(news string) { r.notify("Run " + c.ID + ": " + news) })
	}
	r.tell(func() { r.Progress.StartingRun(turn) })
	profile, profileLogs, err := profileCase(ctx, r.replay, c, run)
	run.Nodes.Shifts = followedShifts(run.Workload)
	forecastLater, forecastErr := r.prepareForecast(ctx, c, run)
	if forecastErr != nil {
		return forecastErr
	}
	began := time.Now()
	var logs []*nodelog.Log
	if err != nil {
		err = fmt.Errorf("profiling: %w", err)
	} else {
		logs, err = r.replay(ctx, run)
	}
	// The loss of a router ends the experiment, but the run is stored, as invalid.
	lost, isLost := errors.AsType[*engine.RouterLostError](err)
	if err != nil && (!isLost || ctx.Err() != nil) {
		return err
	}
	if !isLost {
		if err := r.checkHost(c.ID, logs, profileLogs); err != nil {
			return err
		}
	}
	wall := time.Since(began)
	forecast, forecastErr := forecastLater()
	if forecastErr != nil {
		return forecastErr
	}
	record := results.Run{
		Identity:    r.identity(c),
		Position:    position,
		Routers:     run.Network.Routers,
		Places:      places(run.Routers),
		Warmup:      run.Workload.Warmup,
		Measured:    run.Workload.Measured,
		Settling:    c.Settling,
		WallSeconds: wall.Round(time.Millisecond).Seconds(),
		Storage:     r.storage,
		Profile:     profile,
		Models:      forecast.Models,
		ModelNotes:  forecast.Notes,

		Groups:       run.Nodes.Groups,
		VariesInTime: run.Workload.VariesInTime,
		Shifts:       storedShifts(run.Workload),
	}
	if isLost {
		record.Lost, record.Profile, record.Models = lost.Error(), nil, nil
	}
	return errors.Join(err, r.store(record, logs, profileLogs))
}

// prepareForecast returns a function for after the replay, which applies the models. An interrupt
// does not stop that one, as it would cost a finished run, so the requests are counted by then.
func (r *runner) prepareForecast(ctx context.Context, c plan.Case, run *plan.Run) (func() (predict.Forecast, error), error) {
	if _, simulated := r.lab.(sim.Engine); simulated {
		return r.predictor.Watch(c, run), nil
	}
	// Other engines send the requests on a schedule, or make them elsewhere.
	forecast, err := r.predictor.Predict(ctx, c, run)
	return func() (predict.Forecast, error) { return forecast, nil }, err
}

func (r *runner) store(record results.Run, logs, profileLogs []*nodelog.Log) error {
	folder, err := r.folderFor(r.lab)
	if err == nil {
		err = folder.AddProfiledRun(record, logs, profileLogs)
	}
	if err != nil {
		return fmt.Errorf("storing it: %w; finished runs are kept, and the same command without --force continues", err)
	}
	r.measured.Add(record, logs, profileLogs)
	return nil
}

// replay carries out a run in the lab, and counts its requests toward the progress.
func (r *runner) replay(ctx context.Context, run *plan.Run) ([]*nodelog.Log, error) {
	counted := 0
	advance := func(ended int) {
		r.tell(func() {
			r.ended, counted = r.ended+ended-counted, ended
			r.Progress.Ended(r.ended)
		})
	}
	run.Lockstep = r.manifest.Clock == results.LockstepClock
	logs, err := r.lab.Run(ctx, run, advance)
	if err != nil {
		return nil, err
	}
	advance(run.Workload.Warmup + run.Workload.Measured)
	return logs, nil
}

func sameNetwork(a, b plan.Network) bool {
	return slices.Equal(a.Routers, b.Routers) && slices.Equal(a.Links, b.Links) && a.Ndnd == b.Ndnd
}

// provideLab keeps the lab if it has this network, and otherwise replaces it.
func (r *runner) provideLab(ctx context.Context, network plan.Network) error {
	if r.lab != nil && sameNetwork(r.network, network) {
		return nil
	}
	if err := r.closeLab(); err != nil {
		return err
	}
	r.tell(func() {
		if !sameNetwork(r.announced, network) {
			r.announced = network
			r.Progress.StartingLab(network)
		}
	})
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
