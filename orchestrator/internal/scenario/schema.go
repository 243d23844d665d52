package scenario

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"ndnlab/orchestrator/internal/schema"
	"ndnlab/orchestrator/internal/sizing"
	"ndnlab/router-image/param"
	"ndnlab/router-image/store"
)

// WriteSchema writes a JSON Schema of scenario files, with all that is registered. It
// checks keys and the form of values; only Load checks how they fit together.
func WriteSchema(w io.Writer) error {
	shapes := keyShapes()
	root := sectionSchema("", shapes)
	root.Dialect, root.Title = "http://json-schema.org/draft-07/schema#", "ndnlab scenario"
	root.Type, root.Required = []string{"object"}, []string{"schemes"}
	swept := schema.Schema{Type: []string{"object"}, Required: []string{"topology"}}
	root.AnyOf = []schema.Schema{
		{Required: []string{"topology"}},
		{Required: []string{"sweep"}, Properties: map[string]schema.Schema{"sweep": swept}},
	}
	root.Properties["sweep"] = sweepSchema(shapes)
	root.Definitions = sharedShapes()
	root.Definitions["policy"] = choiceSchema(store.Policies, nil)
	root.Definitions["sizing"] = choiceSchema(sizing.Registry, nil)
	root.Definitions["scheme"] = choiceSchema(Schemes(), nil)
	root.Definitions["entry"] = choiceSchema(Schemes(), entryShapes())

	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(root)
}

// sectionSchema describes the map whose dotted name, with its last dot, is prefix.
func sectionSchema(prefix string, shapes map[string]schema.Schema) schema.Schema {
	properties := map[string]schema.Schema{}
	for _, name := range keysUnder(prefix) {
		if i := slices.IndexFunc(keys, func(k key) bool { return k.name == prefix+name }); i >= 0 {
			properties[name] = shapes[prefix+name].WithDefault(keys[i].fallback)
		} else {
			properties[name] = sectionSchema(prefix+name+".", shapes).Described(shapes[prefix+name].Description)
		}
	}
	return schema.Object(properties)
}

func sweepSchema(shapes map[string]schema.Schema) schema.Schema {
	axis := func(value schema.Schema) schema.Schema {
		return schema.Either(schema.ListOf(value), schema.Of("string", "number", "boolean"))
	}
	properties := map[string]schema.Schema{}
	for _, k := range keys {
		if canBeSwept(k.name) && k.name != "routers" {
			properties[k.name] = axis(shapes[k.name].Described("")).Described(shapes[k.name].Description)
		}
	}
	nested := slices.Concat(choiceKeys, []string{"producers", "consumers", "routers"})
	for i, name := range nested {
		nested[i] = regexp.QuoteMeta(name)
	}
	sweep := schema.Object(properties).Described("Dotted keys, each with a list of values. Every combination is run.")
	sweep.Patterns = map[string]schema.Schema{`^(` + strings.Join(nested, "|") + `)\.`: axis(schema.Of("string", "number", "boolean"))}
	return sweep
}

// choiceSchema describes "name" or "{name: {parameter: value}}". Any name also takes further.
func choiceSchema[D interface{ Describe() param.About }](registry *param.Registry[D], further map[string]schema.Schema) schema.Schema {
	var forms []schema.Schema
	withParams := map[string]schema.Schema{}
	for _, definition := range registry.All() {
		about := definition.Describe()
		params := map[string]schema.Schema{}
		for _, spec := range about.Params {
			params[spec.Name] = paramSchema(spec).Described(fmt.Sprintf("%s (%s)", spec.Doc, spec.Allowed())).WithDefault(spec.Default)
		}
		maps.Copy(params, further)
		forms = append(forms, schema.Schema{Const: about.Name, Description: about.Summary})
		withParams[about.Name] = schema.Object(params).Described(about.Summary)
	}
	long := schema.Object(withParams)
	long.Type, long.MinProperties, long.MaxProperties = []string{"object"}, 1, 1
	return schema.Either(append(forms, long)...)
}

func paramSchema(spec param.Spec) schema.Schema {
	var forms []schema.Schema
	switch low, high, isNumber := spec.Range(); {
	case spec.IsWhole():
		forms = append(forms, whole(low, high))
	case isNumber:
		forms = append(forms, number(low, high))
	case spec.IsDuration():
		forms = append(forms, schema.Defined("duration"))
	}
	if words := spec.Words(); len(words) > 0 {
		forms = append(forms, schema.Words(words...))
		if slices.Contains(words, "true") || slices.Contains(words, "false") {
			forms = append(forms, schema.Of("boolean"))
		}
	}
	if len(forms) == 1 {
		return forms[0]
	}
	return schema.Either(forms...)
}
