package scenario

import (
	"math"
	"slices"
	"strings"

	"ndnlab/analysis/metrics"
	"ndnlab/orchestrator/internal/catalogue"
	"ndnlab/orchestrator/internal/schema"
	"ndnlab/orchestrator/internal/topology"
	"ndnlab/orchestrator/internal/workload"
	"ndnlab/orchestrator/internal/workload/trace"
	"ndnlab/router-image/app"
	"ndnlab/router-image/forwarder"
)

// numeral starts the pattern of a quantity. A number may be text, as 20_000 and 1e6 are
// to some YAML readers.
const numeral = `^\+?([0-9][0-9_]*\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?\s*`

// keyShapes gives each of keys, and each map of them, its description and form in the schema.
func keyShapes() map[string]schema.Schema {
	duration, section := schema.Defined("duration"), schema.Schema{}
	or := func(s schema.Schema, word string) schema.Schema { return schema.Either(s, schema.Words(word)) }
	named := func(examples []string) schema.Schema {
		return schema.Schema{Type: []string{"string", "number"}, Examples: examples}
	}
	boolean := schema.Either(schema.Of("boolean"), schema.Words("true", "false", "yes", "no", "on", "off"))
	alpha := number(0, math.Inf(1)).Described("Rank k is asked for in proportion to (k + q)^-alpha.")
	q := number(0, 1e9).Described("Above 0, the law is Mandelbrot-Zipf.")
	contents := whole(1, math.MaxUint32).Described("The number of contents.")
	group := placementShape(map[string]schema.Schema{
		"share":     schema.Defined("weight").Described("The group's part of the downloads, relative to the other groups'."),
		"producers": schema.Defined("routerList").Described("The routers of the producers that the group asks."),
		"name":      schema.Matching(groupNamePattern).Described("The group's name in the results. Entries of one name are a group that moves."),
		"zipf": schema.Object(map[string]schema.Schema{"alpha": alpha, "q": q, "contents": contents}).
			Described("The group's own law. Keys that it lacks are the workload's."),
		"ranking": schema.Words(sharedRanking, ownRanking).Described("With own, the group ranks the contents in an order of its own."),
		"from":    duration.Described("When the group starts to ask, from the start of the run."),
		"until":   duration.Described("When the group stops."),
	})
	schemeNames := `(` + strings.Join(Schemes().Names(), "|") + `)`
	shapes := map[string]schema.Schema{
		"version": whole(1, Version).Described("The version of the scenario format."),
		"topology": named(append([]string{"abilene", "line:5", "tree:2x3", "grid:10x10"}, catalogue.Topologies.Names()...)).
			Described("A built-in or catalogue name, a generator, or a file relative to this one."),
		"topology_format":    or(schema.Words(topology.Formats()...), auto).Described("The format of the topology's file. auto goes by its content."),
		"largest_component":  boolean.Described("Keep only the largest component of a disconnected topology."),
		"workload.columns":   section.Described("The columns of a trace that is a table."),
		"links":              section.Described("The links, where the topology gives no value."),
		"links.delay":        duration.Described("One way, up to 10s."),
		"links.jitter":       duration.Described("The delay varies uniformly by this much either way."),
		"links.rate":         or(schema.Matching(numeral+`[kKmMgGtT]?([bB]its?(/s)?|bps|b/s)$`), "unlimited").Described("Bits a second in each direction, such as 10Mbit."),
		"links.loss":         schema.Either(schema.Between("number", 0, 1), schema.Matching(numeral+`%?$`)).Described("Per packet and direction, such as 2% or 0.02."),
		"links.queue":        or(schema.Matching(numeral+`[kKmMgG]?i?B$`), auto).Described("Bytes that may wait, such as 64KiB. auto is 100 ms at the rate."),
		"links.access_delay": duration.Described("One way, between a router and its consumer or producer."),
		"producers":          schema.Either(schema.Defined("routerList"), placementShape(nil)).Described("The routers that have a producer: a rule, a list or a map. Roles in the topology's file replace the default."),
		"consumers": schema.Either(schema.Defined("routerList"), group, schema.ListOf(group)).
			Described("The routers that have a consumer: a rule, a list, a map or a list of groups."),
		keyForwarding:              schema.Defined("forwarding").Described("How routers choose the links for an Interest."),
		"cache":                    section.Described("The routers' content stores."),
		"cache.size":               schema.Either(whole(0, MaxCacheSize), schema.Matching(numeral+`%$`)).Described("Mean chunks per router, or a percentage of the catalogue's chunks."),
		"cache.policy":             schema.Defined("policy").Described("The replacement policy."),
		"cache.sizing":             schema.Defined("sizing").Described("How the total size is shared among routers."),
		"routers":                  schema.Defined("exceptions").Described("A scheme, policy or size for single routers."),
		"workload":                 section.Described("The requests."),
		keyTrace:                   named(catalogue.Traces.Names()).Described("A catalogue name, or a file relative to this one. Excludes zipf."),
		keyZipf:                    section.Described("Requests drawn from a Zipf law. Excludes trace."),
		keyZipf + ".alpha":         alpha,
		keyZipf + ".q":             q,
		keyZipf + ".contents":      contents,
		keyCatalogue:               schema.Words("shared", "per-producer").Described("Whether producers share the contents, or each has its own."),
		"workload.files":           section.Described("Contents of many chunks."),
		keyMeanChunks:              number(1, 1e6).Described("The mean of the files' geometric sizes."),
		"workload.files.chunk_gap": or(duration, auto).Described("The time between two requests of one download."),
		"workload.update_every":    or(duration, "never").Described("Each content gets a new version this often."),
		"workload.warmup":          or(whole(0, workload.MaxRequests), auto).Described("First requests, sent but not measured. auto finds their number by pilot runs."),
		"workload.requests":        or(whole(1, workload.MaxRequests), auto).Described("Measured requests. auto is the rest of the trace, or 100,000 for Zipf."),
		"workload.rate":            number(0.001, 1e9).Described("Requests a second in the whole network."),
		"workload.arrivals":        schema.Words("poisson", "constant", "serial", "trace").Described("How requests are spread over time. serial keeps one in flight; trace follows the timestamps."),
		keySpeed:                   or(number(1e-6, 1e9), speedByRate).Described("With arrivals: trace, how many times faster than recorded. rate scales the times to workload.rate."),
		"workload.chunk_bytes":     whole(app.MinChunkBytes, app.MaxChunkBytes).Described("The payload of a Data packet."),
		"workload.timeout":         or(duration, auto).Described("Of each try. auto is 4 times the longest idle round trip, and at least 1s."),
		"workload.retries":         whole(0, 255).Described("Further tries before a request fails."),
		"schemes": schema.Either(schema.ListOf(schema.Defined("entry")), schema.Defined("entry"), schema.Matching(`^`+schemeNames+`(\s*,\s*`+schemeNames+`)+$`)).
			Described("The schemes to compare, each NAME or {NAME: {PARAMETER: VALUE}}."),
		"seeds": schema.Either(whole(1, maxSeeds), schema.ListOf(whole(0, math.Inf(1))), schema.Matching(`^[0-9]+\s*,[0-9,\s]*$`),
			schema.Words(auto), autoSeedsShape()).
			Described("A count N for seeds 1 to N, a list of seeds, or auto to add seeds until the leads are known."),
		keyObjective: or(schema.Either(schema.Words(metrics.ObjectiveNames()...), groupObjectiveShape()), auto).
			Described("The verdict's metric, or a group's as GROUP.METRIC. auto is hit_ratio, or fresh_hit_ratio when contents change."),
		keyAgainst: named(nil).Described("The scheme from which the others' differences are shown. The default is the first."),
		keyExpect: schema.Either(schema.Of("string", "null"), schema.Schema{Type: []string{"array"}, Items: new(schema.Of("string"))}).
			Described("Comparisons that must hold at every point of the sweep, such as lcd.hit_ratio > lce.hit_ratio."),
		"convergence":  or(duration, "never").Described("The time from an event to the routes that allow for it."),
		"log":          section.Described("What the node logs hold."),
		"log.requests": boolean.Described("Write every request to the node logs."),
	}
	shapes[KeyClock] = schema.Words(clockNames...).
		Described("How time passes on docker and netns. auto is real until the host spoils a run, and then lockstep.")
	shapes["tuning"] = section.Described("How entries with tune are tuned.")
	shapes[keyTuningSeeds] = whole(0, maxTuningSeeds).Described("Trial runs of each candidate. With 0, entries keep their defaults.")
	shapes[keyLogNodes] = schema.Words(logNodesNames...).
		Described("How a run's node logs are stored: a file for each router, packed into one, or none but the totals that the report needs.")
	shapes[keyNdnd] = section.Described("The program of the routers whose scheme is ndnd.")
	shapes[KeyNdndBinary] = named(nil).Described("Its executable, relative to this file. auto is the value of NDNLAB_NDND.")
	shapes[KeyNdndImage] = named(nil).Described("A Docker image whose entry point it is. Excludes binary.")
	shapes[keyNames] = schema.Words(namesWords...).
		Described("Whether a content's name is its rank. auto shuffles names with shift, shot_noise, and groups that have laws or times of their own.")
	shapes[keyShift] = section.Described("Popularity that changes at a stroke.")
	shapes[keyShift+".every"] = or(whole(1, workload.MaxRequests), "never").Described("The requests from one shift to the next.")
	shapes[keyShift+".share"] = shapes["links.loss"].Described("The share of the ranks that go to other contents, such as 50%. The default is all.")
	shapes[keyShotNoise] = section.Described("Contents that are born and die. Excludes zipf and trace.")
	shapes[keyShotNoise+".life"] = duration.Described("How long a content is asked for.")
	shapes[keyShotNoise+".volume"] = number(1, maxVolume).Described("The mean number of a content's downloads.")
	shapes[keyShotNoise+".shape"] = number(minShape, maxShape).Described("The shape of the volumes' Pareto law. A lower one makes them more unequal.")
	shapes["workload.freshness"] = or(duration, unlimited).Described("The FreshnessPeriod of Data, in whole milliseconds. Interests then ask for fresh Data.")
	shapes[keySizes] = schema.Words(equalSizes, traceSizes).Described("With trace, an object of the trace is as many chunks as its size needs.")
	shapes[keyEvents] = eventsShape(shapes)
	for _, option := range trace.AllOptions {
		shape := named(nil)
		if option.Choices != nil {
			shape = or(schema.Words(option.Choices...), auto)
		}
		usage := strings.ReplaceAll(option.Usage, "`", "")
		shapes[option.Key] = shape.Described(strings.ToUpper(usage[:1]) + usage[1:] + ".")
	}
	return shapes
}

func groupObjectiveShape() schema.Schema {
	names := slices.DeleteFunc(metrics.ObjectiveNames(), func(name string) bool { return !metrics.IsOfGroups(name) })
	return schema.Matching(strings.TrimSuffix(groupNamePattern, "$") + `\.(` + strings.Join(names, "|") + `)$`)
}

func autoSeedsShape() schema.Schema {
	s := schema.Object(map[string]schema.Schema{
		"precision": number(0, math.Inf(1)).Described("The margin wanted for the leads, in the objective's unit."),
		"max":       whole(2, maxSeeds).Described("The most seeds to run."),
	})
	s.Type = []string{"object"}
	return s
}

func whole(low, high float64) schema.Schema {
	return schema.Either(schema.Between("integer", low, high), schema.Schema{Ref: "#/definitions/numeral"})
}

func number(low, high float64) schema.Schema {
	return schema.Either(schema.Between("number", low, high), schema.Schema{Ref: "#/definitions/numeral"})
}

func placementShape(further map[string]schema.Schema) schema.Schema {
	s := schema.Object(map[string]schema.Schema{
		"routers": schema.Defined("routerList").Described("A rule or a list."),
		"random":  schema.Either(whole(1, math.Inf(1)), schema.Matching(numeral+`%$`)).Described("Keep this many, or this percentage, drawn by the seed."),
		"weights": schema.MapOf(schema.Defined("weight")).Described("Each router's relative part; 1 by default."),
	})
	for name, shape := range further {
		s.Properties[name] = shape
	}
	return s
}

// entryShapes describes entryKeys.
func entryShapes() map[string]schema.Schema {
	return map[string]schema.Schema{
		keyForwarding: schema.Defined("forwarding").Described("This entry's forwarding."),
		"policy":      schema.Defined("policy").Described("This entry's replacement policy."),
		"sizing":      schema.Defined("sizing").Described("This entry's sizing."),
		"routers":     schema.Defined("exceptions").Described("This entry's settings for single routers."),
		"label":       schema.Of("string", "number").Described("This entry's name in the results."),
		keyTune:       schema.Defined("candidates").Described("Values for parameters and the policy, of which trial runs choose the best."),
	}
}

func sharedShapes() map[string]schema.Schema {
	var strategies []string
	for _, strategy := range forwarder.Strategies() {
		strategies = append(strategies, string(strategy))
	}
	name := schema.Of("string", "number")
	grid := schema.MapOf(schema.Of("array", "object", "string", "number", "boolean"))
	return map[string]schema.Schema{
		"numeral":    schema.Matching(numeral + `$`),
		"duration":   schema.Either(schema.Matching(numeral+`(ns|us|µs|ms|s|m|h)$|^([0-9.]+(ns|us|µs|ms|s|m|h))+$|^0$`), schema.Between("number", 0, 0)),
		"weight":     schema.Either(schema.Between("number", minWeight, maxWeight), schema.Matching(numeral+`%?$`)),
		"forwarding": schema.Words(strategies...),
		"candidates": schema.Either(grid, schema.ListOf(grid)),
		"routerList": schema.Either(schema.Words(rules...), name, schema.ListOf(name)),
		"exceptions": schema.MapOf(schema.Object(map[string]schema.Schema{
			"scheme": schema.Defined("scheme").Described("This router's scheme."),
			"policy": schema.Defined("policy").Described("This router's replacement policy."),
			"size":   whole(0, MaxCacheSize).Described("This router's chunks, out of the budget."),
		})),
	}
}
