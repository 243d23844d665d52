//go:build linux && swarm

package e2e

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// Exit statuses of ndnlab.
const (
	done    = 0
	failure = 1
	invalid = 4
)

// command is ndnlab at work.
type command struct {
	b              *bench
	cmd            *exec.Cmd
	stdout, stderr string // files
	ended          chan struct{}
}

// begin starts ndnlab with the arguments in line, which are separated by spaces.
func (b *bench) begin(line string) *command {
	ctx, cancel := context.WithTimeout(context.Background(), 2*patience)
	cmd := exec.CommandContext(ctx, *binary, strings.Fields(line)...)
	stdout, stderr := must(os.CreateTemp(b.dir, "stdout")), must(os.CreateTemp(b.dir, "stderr"))
	defer stdout.Close()
	defer stderr.Close()
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = b.dir, b.env, stdout, stderr
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	c := &command{b, cmd, stdout.Name(), stderr.Name(), make(chan struct{})}
	b.Cleanup(cancel)
	check(b, cmd.Start())
	began := time.Now()
	var took time.Duration
	go func() {
		_ = cmd.Wait()
		took = time.Since(began)
		close(c.ended)
	}()
	b.Cleanup(func() {
		c.kill()
		b.Logf("%4.1f s: ndnlab %s", took.Seconds(), line)
	})
	return c
}

// ndnlab runs a command that must succeed.
func (b *bench) ndnlab(line string) *command {
	b.Helper()
	return b.begin(line).exits(done)
}

func (c *command) kill() {
	_ = c.cmd.Process.Kill()
	<-c.ended
}

func (c *command) output() string {
	return string(must(os.ReadFile(c.stderr))) + string(must(os.ReadFile(c.stdout)))
}

func (c *command) fail(complaint string) {
	c.b.Helper()
	c.b.Fatalf("%s: %s\n%s", c.cmd, complaint, c.output())
}

func (c *command) exits(status int) *command {
	c.b.Helper()
	<-c.ended
	if c.cmd.ProcessState.ExitCode() != status {
		c.fail(c.cmd.ProcessState.String() + ", want status " + strconv.Itoa(status))
	}
	return c
}

func (c *command) says(phrases ...string) {
	c.b.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(c.output(), phrase) {
			c.fail("it does not say " + strconv.Quote(phrase))
		}
	}
}

// until waits for something to happen while the command runs.
func (c *command) until(what string, happened func() bool) {
	c.b.Helper()
	reached := eventually(func() bool {
		select {
		case <-c.ended:
			c.fail("it ended before " + what)
		default:
		}
		return happened()
	})
	if !reached {
		c.fail("gave up waiting until " + what)
	}
}

func decode[T any](b *bench, path string) (value T) {
	b.Helper()
	text, err := os.ReadFile(path)
	check(b, err)
	check(b, json.Unmarshal(text, &value))
	return value
}

func (b *bench) write(name, text string) {
	check(b, os.WriteFile(filepath.Join(b.dir, name), []byte(text), 0o644))
}

func (b *bench) read(name string) string {
	b.Helper()
	text, err := os.ReadFile(filepath.Join(b.dir, name))
	check(b, err)
	return string(text)
}

// row maps a table's columns to cells.
type row map[string]string

func (b *bench) table(name string) (rows []row) {
	b.Helper()
	records, err := csv.NewReader(strings.NewReader(b.read(name))).ReadAll()
	check(b, err)
	if len(records) < 2 {
		b.Fatalf("%s has no rows", name)
	}
	for _, record := range records[1:] {
		r := row{}
		for i, column := range records[0] {
			r[column] = record[i]
		}
		rows = append(rows, r)
	}
	return rows
}

func (b *bench) number(r row, column string) float64 {
	b.Helper()
	value, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		b.Fatalf("%s of %s: %v", column, r["run"], err)
	}
	return value
}

// placement returns each router's host, from the manifest in a result folder.
func (b *bench) placement(out string) map[string]string {
	b.Helper()
	type manifest struct {
		Labs []struct{ Placement map[string][]string }
	}
	labs := decode[manifest](b, filepath.Join(b.dir, out, "manifest.json")).Labs
	if len(labs) == 0 || len(labs[0].Placement) < 2 {
		b.Fatalf("the manifest in %s does not name two hosts: %v", out, labs)
	}
	hostOf := map[string]string{}
	for host, routers := range labs[0].Placement {
		for _, router := range routers {
			if other, twice := hostOf[router]; twice {
				b.Fatalf("%s is placed on %s and on %s", router, other, host)
			}
			hostOf[router] = host
		}
	}
	return hostOf
}
