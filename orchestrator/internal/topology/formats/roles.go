package formats

import (
	"slices"
	"strings"

	"ndnlab/orchestrator/internal/lazy"
)

// roleWord is a word by which files give a role.
type roleWord struct {
	producer bool // otherwise a consumer
	// vague words also name any end host, and count only in a file that has the other role too.
	vague bool
}

var (
	roleWords = map[string]roleWord{
		"producer": {producer: true}, "source": {producer: true}, "repo": {producer: true}, "repository": {producer: true},
		"publisher": {producer: true}, "server": {producer: true, vague: true}, "origin": {producer: true, vague: true},
		"consumer": {}, "receiver": {}, "requester": {}, "subscriber": {vague: true}, "client": {vague: true},
	}
	roleAttribute = lazy.Regexp(`^(?:node|ndn)?[ _.-]?(?:roles?|type|kind|stack)$`)
	roleFlag      = lazy.Regexp(`^(?:is[_-]?)?(producer|consumer)$`)
	// FNSS keeps a stack as a Python tuple: ('source', {...}).
	stackTuple = lazy.Regexp(`^[(\[]\s*u?['"](\w+)['"]\s*,\s*\{`)
)

// roleClaim is a role that an attribute gives to a router.
type roleClaim struct {
	roleWord
	node      int
	attribute string
}

// claimRoles returns the roles in a router's attributes, and counts them all as ignored until
// assignRoles has used them.
func (b *builder) claimRoles(node int, unused attributes) []roleClaim {
	var claims []roleClaim
	for _, a := range unused {
		if a.value != "" {
			b.ignore(a.name)
		}
		for _, word := range roleText(strings.ToLower(a.name), strings.ToLower(a.value)) {
			if role, ok := roleWords[word]; ok {
				claims = append(claims, roleClaim{role, node, a.name})
			}
		}
	}
	return claims
}

// roleText returns the words of an attribute that is meant for roles.
func roleText(name, value string) []string {
	if flag := roleFlag().FindStringSubmatch(name); flag != nil && slices.Contains([]string{"true", "yes", "1"}, value) {
		return flag[1:]
	}
	if !roleAttribute().MatchString(name) {
		return nil
	}
	if stack := stackTuple().FindStringSubmatch(value); stack != nil {
		return stack[1:]
	}
	// Spaces do not separate roles: a "light source" is no producer.
	words := strings.FieldsFunc(value, func(r rune) bool { return strings.ContainsRune(",;+/|", r) })
	for i, word := range words {
		words[i] = strings.Trim(word, ` '"[]()`)
	}
	return words
}

func (b *builder) assignRoles(claims []roleClaim) {
	if b.err != nil {
		return
	}
	present := map[bool]bool{}
	for _, c := range claims {
		present[c.producer] = true
	}
	for _, c := range claims {
		if c.vague && !present[!c.producer] {
			continue
		}
		b.Nodes[c.node].assign(c.producer)
		delete(b.ignored, c.attribute)
	}
}

func (n *Node) assign(producer bool) {
	if producer {
		n.Producer = true
	} else {
		n.Consumer = true
	}
}
