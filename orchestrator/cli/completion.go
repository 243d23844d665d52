package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"ndnlab/orchestrator/internal/catalogue"
	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/scenario"
	"ndnlab/orchestrator/internal/topology"
)

// completionScripts ask ndnlab for the candidates, so that a user's own schemes are offered
// too, and fall back on file names.
var completionScripts = map[string]string{
	"bash": `_ndnlab() {
	mapfile -t COMPREPLY < <("${COMP_WORDS[0]}" __complete -- "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -o default -F _ndnlab ndnlab
`,
	"zsh": `#compdef ndnlab
_ndnlab() {
	local -a found
	found=(${(f)"$($words[1] __complete -- "${(@)words[2,CURRENT]}" 2>/dev/null)"})
	compadd -a found || _files
}
if [[ $funcstack[1] == _ndnlab ]]; then _ndnlab "$@"; else compdef _ndnlab ndnlab; fi
`,
	"fish": `complete -c ndnlab -a '(ndnlab __complete -- (commandline -opc)[2..] (commandline -ct | string collect --allow-empty))'
`,
}

var shells = []string{"bash", "fish", "zsh"}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:        "completion",
		Usage:       "print a shell's completion script",
		ArgsUsage:   strings.Join(shells, "|"),
		Description: "In bash: source <(ndnlab completion bash)",
		Action: func(c *cli.Context) error {
			script, ok := completionScripts[c.Args().First()]
			if !ok || c.NArg() != 1 {
				return input.Errorf("completion takes one shell: %s", input.Choices(shells))
			}
			_, err := fmt.Fprint(c.App.Writer, script)
			return err
		},
	}
}

func completeCommand() *cli.Command {
	return &cli.Command{
		Name:   "__complete",
		Hidden: true,
		Action: func(c *cli.Context) error {
			words := c.Args().Slice()
			if len(words) == 0 {
				return nil
			}
			typed := words[len(words)-1]
			// In a list of schemes, only the last is still being typed.
			done := typed[:strings.LastIndex(typed, ",")+1]
			for _, candidate := range candidates(&cli.Command{Subcommands: c.App.Commands}, words[:len(words)-1], typed) {
				if strings.HasPrefix(done+candidate, typed) {
					fmt.Fprintln(c.App.Writer, done+candidate)
				}
			}
			return nil
		},
	}
}

// candidates returns what may follow the words before the one being typed.
func candidates(command *cli.Command, before []string, typed string) []string {
	var names []string
	if len(command.Subcommands) > 0 {
		if len(before) == 0 {
			for _, sub := range command.Subcommands {
				if !sub.Hidden {
					names = append(names, sub.Name)
				}
			}
		} else if sub := command.Command(before[0]); sub != nil {
			return candidates(sub, before[1:], typed)
		}
		return names
	}
	if strings.HasPrefix(typed, "-") {
		for _, flag := range command.VisibleFlags() {
			names = append(names, "--"+flag.Names()[0])
		}
		return names
	}
	previous := command.Name
	if len(before) > 0 {
		previous = before[len(before)-1]
	}
	return valuesAfter(previous)
}

func valuesAfter(word string) []string {
	topologies := func() []string {
		return slices.DeleteFunc(topology.Forms(), func(form string) bool { return strings.Contains(form, ":") })
	}
	switch word {
	case "--engine":
		return engineNames(allEngines())
	case "--cluster":
		return []string{swarmCluster}
	case "--schemes":
		return scenario.Schemes().Names()
	case "--trace":
		return catalogue.Traces.Names()
	case "--topology", "up":
		return topologies()
	case "run", "model":
		return scenario.Builtins()
	case "completion":
		return shells
	}
	return nil
}
