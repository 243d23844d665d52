package daemon

import (
	"fmt"
	"slices"

	"ndnlab/router-image/ndn"
)

var ribCommand = localhost.Append(ndn.Generic("nfd"), ndn.Generic("rib"))

// openGuest gives an application a face of the process, whose own management it then meets.
func (s *stock) openGuest(g *guest) (*relay, error) {
	d, r := s.daemon, s.run
	link, err := s.openRelay(loopback, func(frame []byte) {
		if r.decoder.Decode(frame, &r.packet) == nil && r.packet.Kind == ndn.KindData && r.packet.Data.Name.HasPrefix(ribCommand) {
			s.registering = true
		}
		if d.hasRoom(g, len(frame)) {
			g.stream.output = append(g.stream.output, frame...)
		}
	})
	if err == nil {
		s.guests = append(s.guests, link)
	}
	return link, err
}

func (s *stock) closeGuest(link *relay) {
	link.close()
	s.guests = slices.DeleteFunc(s.guests, func(other *relay) bool { return other == link })
	if s.process != nil {
		_ = s.process.RemoveFace(link.id) // the application may have done it
		s.registering = true
	}
}

// registered returns the prefixes that applications have registered with the process.
func (s *stock) registered() (prefixes []ndn.Name, err error) {
	s.registering = false
	hops, err := s.process.Registered()
	if err != nil {
		return nil, fmt.Errorf("reading ndnd's routes: %w", err)
	}
	for _, hop := range hops {
		if !slices.ContainsFunc(s.planned(), func(r *relay) bool { return r.id == hop.Face }) {
			prefixes = append(prefixes, hop.Prefix)
		}
	}
	return prefixes, nil
}
