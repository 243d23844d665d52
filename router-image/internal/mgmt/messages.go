package mgmt

import (
	"time"

	"ndnlab/router-image/ndn"
)

// TLV types that several messages share. The others are given with their message, as
// the same number means different things in each.
const (
	typeName        = 7
	typeVersion     = 54
	typeParameters  = 104
	typeFaceID      = 105
	typeCost        = 106
	typeFlags       = 108
	typeExpiration  = 109
	typeOrigin      = 111
	typeURI         = 114
	typeEntry       = 128
	typeLocalURI    = 129
	typeCapacity    = 131
	typeScope       = 132
	typePersistency = 133
	typeLinkType    = 134
	typeStored      = 135
	typeMTU         = 137
)

const (
	originApplication = 0
	originLab         = 128 // the origin of a link-state protocol's routes

	flagChildInherit = 1
	flagCapture      = 2 // the prefix inherits no next hop from a shorter one

	persistent = 0
	onDemand   = 1
	permanent  = 2

	nonLocal     = 0
	local        = 1
	pointToPoint = 0

	storeAdmitsAndServes = 3
)

// Status codes of a response.
const (
	statusOK           = 200
	statusMalformed    = 400
	statusForbidden    = 403
	statusUnacceptable = 406
	statusConflict     = 409
	statusNoFace       = 410
	statusTooLong      = 414
	statusUnsupported  = 501
	statusFull         = 507
)

// parameters are the ControlParameters of a command or its response.
type parameters struct {
	name                                option[ndn.Name]
	uri, localURI                       option[string]
	face, origin, cost, capacity, flags option[uint64]
	expiration, persistency, mtu        option[uint64]
}

func (p *parameters) element() field {
	return nested(typeParameters, record{
		optional(typeName, &p.name, name),
		optional(typeFaceID, &p.face, number),
		optional(typeURI, &p.uri, text),
		optional(typeLocalURI, &p.localURI, text),
		optional(typeOrigin, &p.origin, number),
		optional(typeCost, &p.cost, number),
		optional(typeCapacity, &p.capacity, number),
		optional(typeFlags, &p.flags, number),
		optional(typeExpiration, &p.expiration, number),
		optional(typePersistency, &p.persistency, number),
		optional(typeMTU, &p.mtu, number),
	})
}

// response is a ControlResponse. Its body is written even if empty: ndnd's tools do not
// show the status without one.
type response struct {
	code uint64
	text string
	body parameters
}

func (r *response) fields() record {
	return record{nested(101, record{number(102, &r.code), text(103, &r.text), r.body.element().ifAny()})}
}

// faceFilter selects the faces of a query.
type faceFilter struct {
	scheme, uri, localURI              option[string]
	face, scope, persistency, linkType option[uint64]
}

func (f *faceFilter) fields() record {
	return record{nested(150, record{
		optional(typeFaceID, &f.face, number),
		optional(131, &f.scheme, text),
		optional(typeURI, &f.uri, text),
		optional(typeLocalURI, &f.localURI, text),
		optional(typeScope, &f.scope, number),
		optional(typePersistency, &f.persistency, number),
		optional(typeLinkType, &f.linkType, number),
	})}
}

func (c *Counters) packetFields() record {
	return record{
		number(144, &c.InInterests), number(145, &c.InData), number(151, &c.InNacks),
		number(146, &c.OutInterests), number(147, &c.OutData), number(152, &c.OutNacks),
	}
}

func scopeOf(isLocal bool) uint64 {
	if isLocal {
		return local
	}
	return nonLocal
}

// persistencyOf never says persistent, since no error closes one of our UDP faces.
func persistencyOf(isOnDemand bool) uint64 {
	if isOnDemand {
		return onDemand
	}
	return permanent
}

func faceList(faces *[]Face) record {
	return record{list(typeEntry, faces, func(f *Face) record {
		fields := append(record{
			number(typeFaceID, &f.ID), text(typeURI, &f.URI), text(typeLocalURI, &f.LocalURI),
			converted(typeScope, &f.Local, scopeOf, func(n uint64) bool { return n == local }),
			converted(typePersistency, &f.OnDemand, persistencyOf, func(n uint64) bool { return n == onDemand }),
			constant(typeLinkType, pointToPoint), count(typeMTU, &f.MTU).ifAny(),
		}, f.packetFields()...)
		return append(fields, number(148, &f.InBytes), number(149, &f.OutBytes), constant(typeFlags, 0))
	})}
}

func instant(typ int, v *time.Time) field {
	return converted(typ, v,
		func(t time.Time) uint64 { return uint64(max(t.UnixMilli(), 0)) },
		func(ms uint64) time.Time { return time.UnixMilli(int64(ms)) })
}

// generalFields are those of status/general. Our router has no name tree and no table
// of measurements, but the protocol requires their sizes.
func (s *Status) generalFields(now *time.Time, fibEntries *int) record {
	fields := append(record{
		text(128, &s.Version), instant(129, &s.Started), instant(130, now),
		constant(131, 0), count(132, fibEntries), count(133, &s.Pending), constant(134, 0), count(typeStored, &s.Stored),
	}, s.packetFields()...)
	return append(fields, number(153, &s.Satisfied), number(154, &s.Unsatisfied))
}

// storeFields are those of cs/info.
func (s *Status) storeFields() record {
	return record{nested(typeEntry, record{
		count(typeCapacity, &s.Capacity), constant(typeFlags, storeAdmitsAndServes), count(typeStored, &s.Stored),
		number(129, &s.Hits), number(130, &s.Misses),
	})}
}

// strategyFields are those of strategy-choice/list, with one strategy for all names.
func (s *Status) strategyFields() record {
	strategy := requestName("strategy", s.Strategy).Append(versionComponent(1))
	return record{nested(typeEntry, record{name(typeName, &ndn.Name{}), nested(107, record{name(typeName, &strategy)})})}
}

// route is a next hop with what the RIB knows about it.
type route struct {
	NextHop
	origin, flags uint64
	remaining     option[uint64] // milliseconds
}

// entry holds the routes of one prefix.
type entry struct {
	prefix ndn.Name
	routes []route
}

func entryList(entries *[]entry, fields func(*route) record) record {
	return record{list(typeEntry, entries, func(e *entry) record {
		// ndnd leaves out the name /.
		return record{name(typeName, &e.prefix).ifAny(), list(129, &e.routes, fields)}
	})}
}

func (r *route) ribFields() record {
	return record{
		number(typeFaceID, &r.Face), number(typeOrigin, &r.origin), number(typeCost, &r.Cost),
		number(typeFlags, &r.flags), optional(typeExpiration, &r.remaining, number),
	}
}

func (r *route) fibFields() record {
	return record{number(typeFaceID, &r.Face), number(typeCost, &r.Cost)}
}
