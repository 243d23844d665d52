package nodelog

// Foreign is the account of a router that is other software than ours. Of Router, such a
// log has only Lookups, StoreHits, Served, Malformed, WhileStopped and the four counts of
// the consumer's and producer's packets.
type Foreign struct {
	Version string `json:"version"` // as it reports it
	Stored  int    `json:"stored"`  // packets in its store at the end

	// Frames of all traffic, as ndnlab counted them, and the Interests and Data that the
	// router counted on the same faces. A gap is a packet that the host dropped.
	Given    uint64 `json:"given"`
	Taken    uint64 `json:"taken"`
	Emitted  uint64 `json:"emitted"`
	Returned uint64 `json:"returned"`
}

// Untraced counts a consumer's answers, warm-up included, in a run with a foreign router.
// There the producers set a congestion mark on their Data, which routers pass on and no
// store keeps, so an answer tells whether a cache served it but not which.
type Untraced struct {
	FromCache    uint64 `json:"from_cache"`
	FromProducer uint64 `json:"from_producer"`
}

// Unknown is the Source and the Hops of every Request in a log with Start.Untraced.
const Unknown = -1

// untracedLine is the line of such a request. Its fields hide those of the Request, and
// being nil are left out.
type untracedLine struct {
	Request struct {
		*Request
		Source     *int  `json:"source,omitempty"`
		Hops       *int  `json:"hops,omitempty"`
		Aggregated *bool `json:"aggregated,omitempty"`
	} `json:"request"`
}
