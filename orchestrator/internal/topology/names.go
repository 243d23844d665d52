package topology

import (
	"cmp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/lazy"
	"ndnlab/orchestrator/internal/topology/formats"
)

// maxNameBytes leaves room for a lab's name in the 63 bytes of a host name.
const maxNameBytes = 32

var (
	// Dots are unsafe too: they would split the keys of --set.
	unsafeRun    = lazy.Regexp(`[^A-Za-z0-9_-]+`)
	accents      = lazy.Regexp(`\pM+`)
	serialNumber = lazy.Regexp(`^n?\d+$`)
	deviceName   = lazy.Regexp(`(?i)^(con|prn|aux|nul|com\d|lpt\d)$`) // no file on Windows has one
	// These letters have no decomposition into a Latin letter and an accent.
	plainLetters = strings.NewReplacer("ß", "ss", "ø", "o", "Ø", "O", "ł", "l", "Ł", "L", "đ", "d", "Đ", "D", "æ", "ae", "Æ", "Ae", "ı", "i")
)

// slug returns a safe name like text, or "" if nothing of it is safe.
func slug(text string, limit int) string {
	text = accents().ReplaceAllString(norm.NFKD.String(plainLetters.Replace(text)), "")
	text = strings.TrimLeft(unsafeRun().ReplaceAllString(text, "-"), "-_")
	text = strings.TrimRight(text[:min(len(text), limit)], "-_")
	if deviceName().MatchString(text) {
		text += "-r"
	}
	return text
}

// nameRouters names each router after its id or, with useLabels, after its label if the id is
// only a serial number.
func nameRouters(nodes []formats.Node, useLabels bool) []Router {
	wanted := make([]string, len(nodes))
	wishes, ids := map[string]int{}, map[string]bool{}
	for _, n := range nodes {
		ids[strings.ToLower(n.ID)] = true
	}
	for i, n := range nodes {
		if useLabels && serialNumber().MatchString(n.ID) {
			if label := slug(n.Label, maxNameBytes); !ids[strings.ToLower(label)] {
				wanted[i] = label
			}
		}
		wanted[i] = cmp.Or(wanted[i], slug(n.ID, maxNameBytes), slug(n.Label, maxNameBytes), "r"+strconv.Itoa(i+1))
		wishes[strings.ToLower(wanted[i])]++
	}
	routers, taken := make([]Router, len(nodes)), map[string]bool{}
	for i, n := range nodes {
		routers[i] = Router{Label: n.Label, Place: n.Place}
		// A name that several want goes to none of them, unless it is one's own id.
		if key := strings.ToLower(wanted[i]); !taken[key] && (wishes[key] == 1 && !ids[key] || wanted[i] == n.ID) {
			routers[i].Name, taken[key] = wanted[i], true
		}
	}
	last := map[string]int{}
	for i, n := range nodes {
		for routers[i].Name == "" {
			stem := slug(wanted[i], maxNameBytes-len("-99999"))
			last[strings.ToLower(stem)]++
			name := stem + "-" + strconv.Itoa(last[strings.ToLower(stem)])
			if key := strings.ToLower(name); !taken[key] && !ids[key] {
				routers[i].Name, taken[key] = name, true
			}
		}
		if n.ID != routers[i].Name {
			routers[i].ID = n.ID
		}
	}
	return routers
}

// noteCaseTwins points out routers such as Paris and paris, which are often one router mistyped.
func (g *Graph) noteCaseTwins(nodes []formats.Node) {
	const mostShown = 3
	first := map[string]string{}
	var twins []string
	for _, n := range nodes {
		key := strings.ToLower(n.ID)
		if earlier, seen := first[key]; seen {
			twins = append(twins, input.Quote(earlier)+" and "+input.Quote(n.ID))
		} else {
			first[key] = n.ID
		}
	}
	if len(twins) > mostShown {
		twins = append(twins[:mostShown], strconv.Itoa(len(twins)-mostShown)+" more")
	}
	if len(twins) > 0 {
		g.note("Names that differ only in case are separate routers: %s. Spell them alike if they are one.", strings.Join(twins, ", "))
	}
}

// Index returns the routers' indexes by all that a scenario may call them: their names, then
// the ids and then the labels that belong to one router only.
func (g *Graph) Index() map[string]int {
	index := make(map[string]int, len(g.Routers))
	for _, word := range []func(Router) string{
		func(r Router) string { return r.Name },
		func(r Router) string { return r.ID },
		func(r Router) string { return r.Label },
		func(r Router) string { return norm.NFC.String(r.Label) }, // as keyboards type it
	} {
		uses := map[string]int{}
		for _, r := range g.Routers {
			uses[word(r)]++
		}
		for i, r := range g.Routers {
			if _, known := index[word(r)]; !known && word(r) != "" && uses[word(r)] == 1 {
				index[word(r)] = i
			}
		}
	}
	return index
}

// Labelled returns the names of the routers that have a label.
func (g *Graph) Labelled(label string) []string {
	var names []string
	for _, r := range g.Routers {
		if r.Label == label {
			names = append(names, r.Name)
		}
	}
	return names
}
