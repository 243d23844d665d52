package node

import (
	"time"

	"ndnlab/router-image/netmap"
	"ndnlab/router-image/scheme"
)

// SettlingTime returns the longest time that a run's schemes say they need to begin their work.
func SettlingTime(c *Config) (time.Duration, error) {
	var longest time.Duration
	asked := map[string]bool{}
	for _, caching := range c.Caching {
		key := caching.Scheme.String()
		if asked[key] || caching.IsForeign() {
			continue
		}
		asked[key] = true
		definition, params, err := scheme.Registry.Resolve(caching.Scheme)
		if err != nil {
			return 0, err
		}
		if definition.Settle == nil {
			continue
		}
		net, err := netmap.New(c.Network)
		if err != nil {
			return 0, err
		}
		longest = max(longest, definition.Settle(c.setting(net, params)))
	}
	return longest, nil
}
