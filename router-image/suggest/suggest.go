// Package suggest finds the name that a user probably meant.
package suggest

import (
	"strings"

	"github.com/agnivade/levenshtein"
)

const longestTypo = 200

// Hint returns ` (did you mean NAME?)` for the name nearest to what was typed, or ""
// if none is near. Of names equally near, it takes the first.
func Hint(typed string, names []string) string {
	if typed == "" || len(typed) > longestTypo {
		return ""
	}
	// About one slip in three letters is allowed; costs are in half slips.
	best, least := "", 2*max(1, min(3, len(strings.TrimLeft(typed, "-"))/3))+1
	least = min(least, 2*len(typed)) // something of what was typed must remain
	for _, name := range names {
		if name == typed {
			return ""
		}
		if c := cost(strings.ToLower(typed), strings.ToLower(name)); c < least {
			best, least = name, c
		}
	}
	if best == "" {
		return ""
	}
	return " (did you mean " + best + "?)"
}

// cost is twice the edit distance, but less for the likeliest slips: two neighbours
// swapped, and a name cut short.
func cost(typed, name string) int {
	edits := levenshtein.ComputeDistance(typed, name)
	if edits == 2 && len(typed) == len(name) {
		for i := 1; i < len(typed); i++ {
			if typed[:i-1]+typed[i:i+1]+typed[i-1:i]+typed[i+1:] == name {
				return 1
			}
		}
	}
	if edits > 1 && len(strings.TrimLeft(typed, "-")) >= 3 && strings.HasPrefix(name, typed) {
		return 2
	}
	return 2 * edits
}
