package formats

import (
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/lazy"
)

var nedRoleList = lazy.Regexp(`\bnode_(repos|clients)\s*=\s*(?:default\s*\(\s*)?([^;]*?)[\s)]*;`)

// nedList is the value of node_repos or node_clients.
type nedList struct {
	text string
	line int
}

// readRoles places ccnSim's repositories and clients on the routers of its array. The text still has its strings.
func (r *nedReader) readRoles(text string, routers []Node) {
	lists := map[string]nedList{}
	for _, at := range nedRoleList().FindAllStringSubmatchIndex(text, maxNesting) {
		lists[text[at[2]:at[3]]] = nedList{text[at[4]:at[5]], 1 + strings.Count(text[:at[0]], "\n")}
	}
	for _, what := range []string{"repos", "clients"} {
		r.at.Line = lists[what].line
		for _, i := range r.placed(what, lists[what].text, len(routers)) {
			routers[i].assign(what == "repos")
		}
	}
}

// placed follows ccnSim, which takes the listed nodes and draws others at random until it has
// num_repos or num_clients. Only a draw of every node has a known outcome.
func (r *nedReader) placed(what, list string, size int) []int {
	entries := cells(strings.ReplaceAll(list, "\n", " "))
	listed := wholeNumbers(entries)
	if len(listed) < len(entries) || len(listed) > 0 && size == 0 {
		r.note("the parameter node_%s is not a list of routers in one array, and is ignored", what)
		return nil
	}
	for _, i := range listed {
		if i >= size {
			r.fail("node_%s names router %s, but the routers are 0 to %d; correct it", what, input.Quote(strconv.Itoa(i)), size-1)
			return nil
		}
	}
	switch count, set := r.values["num_"+what]; {
	case !set || count == len(listed):
	case count < len(listed):
		r.note("the parameter node_%s lists more routers than num_%[1]s, which ccnSim refuses; all that it lists are used", what)
	case count >= size:
		listed = make([]int, size)
		for i := range listed {
			listed[i] = i
		}
	default:
		r.note("ccnSim would place %d of num_%s = %d at random; only the routers in node_%[2]s are used", count-len(listed), what, count)
	}
	return listed
}
