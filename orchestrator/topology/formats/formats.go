package formats

import "ndnlab/orchestrator/internal/input"

// format is a reader, and the test by which its files are known.
type format struct {
	name    string
	matches func(text string) bool
	read    func(b *builder, text string) error
}

type builder struct{ Raw }

var known []format

// Names lists the formats that Read takes.
func Names() []string {
	var names []string
	for _, f := range known {
		names = append(names, f.name)
	}
	return names
}

// Detect tells a format from its content. It knows neither YAML nor JSON.
func Detect(text string) (format string, ok bool) {
	for _, f := range known {
		if f.matches(text) {
			return f.name, true
		}
	}
	return "", false
}

// Read reads text that package input has decoded. Its errors are of type *input.Error.
func Read(format, fileName, text string) (*Raw, error) {
	for _, f := range known {
		if f.name == format {
			b := new(builder)
			return &b.Raw, f.read(b, text)
		}
	}
	return nil, input.Errorf("there is no topology format %s; use one of %s", input.Quote(format), input.Choices(Names()))
}
