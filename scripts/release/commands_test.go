//go:build release

package release

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	commandLine = regexp.MustCompile(`(?m)^ {3}([a-z][a-z, -]*?) {2}`) // "   help, h  Shows ..."
	flagLine    = regexp.MustCompile(`(?m)^ {3}(-.*?)(?: {2}|$)`)      // "   --help, -h  show ..."
	flagName    = regexp.MustCompile(`(?:^| )(--?[\w-]+)( \w)?`)       // the second group begins a value's placeholder
	usageWord   = regexp.MustCompile(`[ |]([a-z]+)\b`)                 // "link set|down|up"
	usageOption = regexp.MustCompile(`\[.*?\]`)
)

// help is what a command's --help offers.
type help struct {
	commands []string
	flags    []string // "--force", or "--out VALUE" for one that takes a value
	words    []string // those of the usage, where a command such as link has its actions
}

func (p program) help(t *testing.T, command string) help {
	t.Helper()
	var h help
	for section := range strings.SplitSeq(string(p.run(t, command+" --help")), "\n\n") {
		title, body, _ := strings.Cut(section, "\n")
		switch title {
		case "USAGE:":
			h.words = firstGroups(usageWord, usageOption.ReplaceAllString(body, ""))
		case "COMMANDS:":
			for _, names := range firstGroups(commandLine, body) {
				h.commands = append(h.commands, strings.Split(names, ", ")...)
			}
		case "OPTIONS:", "GLOBAL OPTIONS:":
			h.flags = flagsOf(body)
		}
	}
	return h
}

func flagsOf(options string) []string {
	var flags []string
	for _, names := range firstGroups(flagLine, options) {
		for _, match := range flagName.FindAllStringSubmatch(names, -1) {
			name := match[1]
			if match[2] != "" {
				name += " VALUE"
			}
			flags = append(flags, name)
		}
	}
	return flags
}

func firstGroups(pattern *regexp.Regexp, text string) []string {
	var groups []string
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		groups = append(groups, match[1])
	}
	return groups
}

func (p pair) keepsCommands(t *testing.T) {
	if p.keepsCommand(t, "") == 1 {
		t.Error("found no commands in the release's help")
	}
}

// keepsCommand checks a command and those under it, and returns their number.
func (p pair) keepsCommand(t *testing.T, command string) int {
	was, now := p.released.help(t, command), p.present.help(t, command)
	if len(was.flags) == 0 {
		t.Fatalf("found no flags in the release's help for ndnlab%s", command)
	}
	offered := slices.Concat(now.commands, now.flags, now.words)
	for _, name := range slices.Concat(was.commands, was.flags, was.words) {
		if !slices.Contains(offered, name) {
			t.Errorf("ndnlab%s has lost %s", command, name)
		}
	}
	count := 1
	for _, name := range was.commands {
		if name != "help" && name != "h" && slices.Contains(now.commands, name) {
			count += p.keepsCommand(t, command+" "+name)
		}
	}
	return count
}

func (p pair) keepsStatuses(t *testing.T) {
	const run = "run clear-cut.yaml --engine sim --set seeds=1"
	for _, build := range []program{p.released, p.present} {
		stored := build.write(t, run)
		exits := func(status int, line string, paths ...string) {
			t.Helper()
			build.exits(t, []int{status}, line, paths...)
		}
		exits(done, "version")
		exits(done, "--version")
		exits(done, run+" --out", stored)
		exits(badInput, "no-such-command")
		exits(badInput, run+" --no-such-flag")
		exits(badInput, "run no-such-file.yaml --engine sim")
		exits(badInput, run+" --set no_such_key=1 --out", t.TempDir())
		exits(badInput, run+" --set version=1000 --out", t.TempDir())
		exits(badInput, run+" --set cache.size=21 --out", stored)
		exits(badInput, "report", t.TempDir())
		exits(checkFailed, run+" --set expect=lcd.hit_ratio<lce.hit_ratio --out", t.TempDir())
		exits(checkFailed, run+" --set cache.size=2 --baseline", stored, "--out", t.TempDir())
	}
}
