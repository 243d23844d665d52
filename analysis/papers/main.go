// Papers runs the papers' experiments and the shootout, and writes their pages of the docs.
// It lies under analysis because it draws with the report's figures.
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

const shootoutName = "shootout"

type options struct {
	runner
	docs string
	only []string // the studies to run; all if empty
}

func main() {
	var o options
	flag.StringVar(&o.binary, "ndnlab", "bin/ndnlab", "the `binary` to run")
	flag.StringVar(&o.out, "out", "results-papers", "the `folder` for the result folders")
	flag.StringVar(&o.docs, "docs", "docs", "the `folder` for the pages")
	flag.BoolVar(&o.short, "short", false, "run a few requests of everything, to check that it works")
	flag.BoolVar(&o.reuse, "reuse", false, "run only the scenarios that have no results yet, whichever build made the others")
	flag.BoolVar(&o.skipMissing, "skip-missing", false, "with NDNLAB_OFFLINE, leave out what needs a data set that is not on this machine")
	onDocker := flag.Bool("docker", false, "run only the headline cases, on Docker and in the simulator")
	flag.Parse()
	o.only = flag.Args()

	if err := o.write(*onDocker); err != nil {
		fmt.Fprintln(os.Stderr, "papers:", err)
		os.Exit(1)
	}
}

func (o *options) wants(name string) bool { return len(o.only) == 0 || slices.Contains(o.only, name) }

func (o *options) write(onDocker bool) error {
	names := []string{shootoutName}
	for _, s := range studies() {
		names = append(names, s.name)
	}
	for _, name := range o.only {
		if !slices.Contains(names, name) {
			return fmt.Errorf("there is no study %q; choose from %q", name, names)
		}
	}
	chosen := slices.DeleteFunc(studies(), func(s study) bool { return !o.wants(s.name) })
	build := o.simulate
	if onDocker {
		build = o.emulate
	}
	p, r := pages{}, &results{root: o.out, short: o.short}
	if err := build(chosen, p, r); err != nil {
		return err
	}
	if r.err != nil {
		return r.err
	}
	return p.write(o.docs)
}

func (o *options) simulate(chosen []study, p pages, r *results) error {
	var summary []string
	for _, s := range chosen {
		complete, err := o.runAll(s.name, s.scenarios())
		if err != nil {
			return err
		}
		if complete {
			summary = append(summary, p.addStudy(s, r))
		}
	}
	if len(summary) == len(studies()) {
		p.addSummary(summary, r)
	}
	if !o.wants(shootoutName) {
		return nil
	}
	shootout := o.runner
	shootout.shortened = "--set workload.warmup=2000 --set sweep.cache.size=20" // the least on which a trace is tuned
	complete, err := shootout.runAll(shootoutName, shootoutScenarios())
	if complete {
		p.addShootout(r)
	}
	return err
}

func (o *options) emulate(chosen []study, p pages, r *results) error {
	for _, s := range chosen {
		for _, engine := range []string{"sim", "docker"} {
			if err := o.run(s.headline, engine); err != nil {
				return err
			}
		}
	}
	p.addContainers(chosen, r)
	return nil
}

func (p pages) write(folder string) error {
	for name, content := range p {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
			return err
		}
	}
	return nil
}
