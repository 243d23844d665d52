package cli

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/router-image/suggest"
)

// normalise checks the names of the command and its flags, and moves the flags before
// the positional arguments, at the first of which urfave/cli stops looking for them.
func normalise(app *cli.App, args []string) ([]string, error) {
	if len(args) > 0 && (args[0] == "help" || isHelpFlag(args[0])) {
		if len(args) == 1 || isHelpFlag(args[1]) {
			return []string{"--help"}, nil
		}
		args = []string{args[1], "--help"}
	}
	if len(args) == 0 {
		return nil, nil
	}
	command := app.Command(args[0])
	if command == nil {
		var names []string
		for _, c := range app.VisibleCommands() {
			names = append(names, c.Name)
		}
		return nil, input.Errorf("unknown command %q%s; begin with one of %s", args[0], suggest.Hint(args[0], names), strings.Join(names, ", "))
	}

	if len(command.Subcommands) > 0 {
		rest, err := normalise(&cli.App{Name: app.Name + " " + command.Name, Commands: command.Subcommands}, args[1:])
		return append([]string{command.Name}, rest...), err
	}

	flags, positional := []string{command.Name}, []string{"--"}
	for rest := args[1:]; len(rest) > 0; rest = rest[1:] {
		switch arg := rest[0]; {
		case arg == "--":
			return slices.Concat(flags, positional, rest[1:]), nil
		case isHelpFlag(arg):
			return []string{command.Name, "--help"}, nil
		case len(arg) < 2 || arg[0] != '-':
			positional = append(positional, arg)
		default:
			n, err := flagLength(app.Name+" "+command.Name, command, rest)
			if err != nil {
				return nil, err
			}
			flags, rest = append(flags, rest[:n]...), rest[n-1:]
		}
	}
	return append(flags, positional...), nil
}

func isHelpFlag(arg string) bool { return arg == "-h" || arg == "-help" || arg == "--help" }

// flagLength returns how many arguments the flag at the start of args takes up.
func flagLength(fullName string, command *cli.Command, args []string) (int, error) {
	typed, _, hasValue := strings.Cut(args[0], "=")
	var known []string
	for _, flag := range command.Flags {
		known = append(known, "--"+flag.Names()[0])
		if !slices.Contains(flag.Names(), strings.TrimLeft(typed, "-")) {
			continue
		}
		if f, ok := flag.(cli.DocGenerationFlag); hasValue || !ok || !f.TakesValue() {
			return 1, nil
		}
		if len(args) < 2 || strings.HasPrefix(args[1], "--") {
			return 0, input.Errorf("%s needs a value; see %s --help", typed, fullName)
		}
		return 2, nil
	}
	known = append(known, "--help")
	return 0, input.Errorf("unknown flag %s%s; %s takes %s", typed, suggest.Hint(typed, known), fullName, strings.Join(known, ", "))
}

// noArguments refuses positional arguments.
func noArguments(c *cli.Context) error {
	if c.Args().Present() {
		return input.Errorf("unexpected argument %q; ndnlab %s takes only flags, see its --help", c.Args().First(), c.Command.Name)
	}
	return nil
}
