package forwarder

import (
	"strings"
	"time"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
	"ndnlab/router-image/seeded"
	"ndnlab/router-image/store"
)

const (
	// maxAppLifetime bounds how long an app Interest is waited for.
	maxAppLifetime = time.Minute
	// retryGap is the least time between two tries that a guest gets through.
	retryGap = 20 * time.Millisecond
)

// appInterest is what the router works out about an Interest that is not a replay's. Those are
// small and all alike, so they take a shorter way through the pipeline. The two kinds
// share no PIT entry and no limit.
type appInterest struct {
	name ndn.Name // without the implicit digest
	variant
	scope     scope
	localOnly bool // by its scope or its hop limit
}

// variant is what Interests of one name must agree on to share an entry, besides selectors.
type variant struct {
	digest ndn.Component
	hints  uint64 // their hash
	face   int    // that they are routed to
}

// appEntry is the part of an entry that only those of app Interests have.
type appEntry struct {
	variant
	upstreamExpiry time.Duration
}

type scope uint8

const (
	anywhere scope = iota
	localhop
	localhost
)

const localhopWire, localhostWire = "\x08\x08localhop", "\x08\x09localhost"

func scopeOf(name ndn.Name) scope {
	switch wire := name.Wire(); {
	case strings.HasPrefix(wire, localhostWire):
		return localhost
	case strings.HasPrefix(wire, localhopWire):
		return localhop
	}
	return anywhere
}

// isReplayed reports whether an Interest is such as consumers and schemes send in this run.
func (f *Forwarder) isReplayed(face int, p *ndn.Packet) bool {
	i := &p.Interest
	return i.Lifetime == f.fetchLifetime && i.Extra == nil && !i.CanBePrefix && !i.MustBeFresh && !i.HasHopLimit &&
		!isGuest(face) && scheme.Catalogued(i.Name) && (p.Header.PitToken == "" || !f.waitsUnderOtherToken(face, p))
}

func (f *Forwarder) waitsUnderOtherToken(face int, p *ndn.Packet) bool {
	for e, w := range waitersOf(f.pit.live(f.now, p.Interest.Name), face) {
		if e.app == nil && w.token != p.Header.PitToken {
			return true
		}
	}
	return false
}

func (f *Forwarder) newAppInterest(face int, i *ndn.Interest) *appInterest {
	v := &appInterest{scope: scopeOf(i.Name)}
	v.name, v.digest = store.SplitDigest(i.Name)
	for _, hint := range v.hintsOf(i) {
		v.hints = seeded.Mix(v.hints+1, hint.Hash())
	}
	v.localOnly = v.scope == localhost || v.scope == localhop && !f.isLocal(face) || i.HasHopLimit && i.HopLimit == 0
	return v
}

func (v *appInterest) hintsOf(i *ndn.Interest) []ndn.Name {
	if v == nil || v.scope != anywhere || i.Extra == nil {
		return nil
	}
	return i.Extra.ForwardingHint
}

// confined reports whether the Interest must be kept from the scheme, which could steer it.
func (v *appInterest) confined() bool { return v != nil && (v.localOnly || v.scope != anywhere) }

// isRetry reports whether a face already waits for the same thing under another nonce.
func (f *Forwarder) isRetry(face int, p *ndn.Packet, v *appInterest) bool {
	for e, w := range waitersOf(f.pit.live(f.now, v.name), face) {
		if e.app != nil && e.app.digest == v.digest && e.app.hints == v.hints && e.selects(&p.Interest) && w.isRetriedBy(p) {
			return true
		}
	}
	return false
}

func (w *waiter) isRetriedBy(p *ndn.Packet) bool {
	return w.token == p.Header.PitToken && w.nonce != p.Interest.Nonce
}

// covers reports whether what an entry last sent upstream will do for an app Interest too.
func (f *Forwarder) covers(e *entry, face int, p *ndn.Packet, lifetime time.Duration) bool {
	age := f.now - e.sentAt
	for i := range e.waiters {
		// A router below has already held back what was too hasty.
		if w := &e.waiters[i]; w.face == face && w.isRetriedBy(p) && (face >= 0 || age >= retryGap) {
			return false
		}
	}
	return age < lifetime/2 && e.app.upstreamExpiry-f.now > lifetime/2
}
