package node

import "slices"

// Ndnd stands where a scheme's name does, for a router that is the stock ndnd forwarder.
const Ndnd = "ndnd"

// IsForeign reports whether the router is other software than ours. Its node then holds
// only the consumer and the producer.
func (c Caching) IsForeign() bool { return c.Scheme.Name == Ndnd }

// HasForeign reports whether some router is foreign, and so strips our link headers.
func (c *Config) HasForeign() bool { return slices.ContainsFunc(c.Caching, Caching.IsForeign) }
