package mgmt

import (
	"errors"
	"net/netip"
	"slices"
	"strings"

	"ndnlab/router-image/internal/fragment"
	"ndnlab/router-image/ndn"
)

const defaultPort = 6363

// parseUDP reads a face's URI. It resolves no host name, which would block the router.
func parseUDP(uri string) (netip.AddrPort, error) {
	scheme, host, _ := strings.Cut(uri, "://")
	if scheme != "udp4" && scheme != "udp" {
		return netip.AddrPort{}, errors.New("only UDP faces can be created, such as udp4://192.0.2.1:6363")
	}
	host = strings.TrimSuffix(host, "/")
	remote, _ := netip.ParseAddrPort(host)
	if address, err := netip.ParseAddr(host); err == nil {
		remote = netip.AddrPortFrom(address, defaultPort)
	}
	switch address := remote.Addr(); {
	case !address.Is4() || remote.Port() == 0:
		return netip.AddrPort{}, errors.New("give an IPv4 address and a port, such as udp4://192.0.2.1:6363; host names are not resolved")
	case !address.IsGlobalUnicast() && !address.IsLinkLocalUnicast() && !address.IsLoopback():
		return netip.AddrPort{}, errors.New("the address must be that of one host")
	}
	return remote, nil
}

func (s *Server) findFace(matches func(Face) bool) (Face, bool) {
	faces := s.router.Faces()
	if i := slices.IndexFunc(faces, matches); i >= 0 {
		return faces[i], true
	}
	return Face{}, false
}

func (s *Server) faceByID(id uint64) (Face, bool) {
	return s.findFace(func(f Face) bool { return f.ID == id })
}

func (f Face) parameters() parameters {
	return parameters{
		face: some(f.ID), uri: some(f.URI), localURI: some(f.LocalURI), flags: some[uint64](0),
		persistency: some(persistencyOf(f.OnDemand)), mtu: some(uint64(f.MTU)),
	}
}

func (s *Server) createFace(_ request, p parameters) response {
	if !p.uri.set {
		return refusal(statusMalformed, "the command has no Uri")
	}
	remote, err := parseUDP(p.uri.value)
	if err != nil {
		return refusal(statusUnacceptable, "%v", err)
	}
	uri := UDPURI(remote)
	if existing, ok := s.findFace(func(f Face) bool { return f.URI == uri }); ok {
		return response{statusConflict, "a face with this URI exists", existing.parameters()}
	}
	switch {
	case p.localURI.set:
		return refusal(statusUnacceptable, "the router chooses the local address; leave out LocalUri")
	case !p.persistency.admits(persistent) && !p.persistency.admits(permanent):
		return refusal(statusUnacceptable, "a created face is persistent or permanent")
	case p.mtu.or(fragment.MinMTU) < fragment.MinMTU:
		return refusal(statusUnacceptable, "the MTU must be at least %d", fragment.MinMTU)
	}
	id, err := s.router.CreateFace(remote, int(min(p.mtu.value, ndn.MaxPacketSize)))
	if err != nil {
		return refusal(statusUnacceptable, "%.500v", err)
	}
	created, _ := s.faceByID(id)
	created.ID = id
	return success(created.parameters())
}

// destroyFace succeeds for a face that is gone already, as NFD does.
func (s *Server) destroyFace(_ request, p parameters) response {
	if !p.face.set {
		return refusal(statusMalformed, "the command has no FaceId")
	}
	if _, exists := s.faceByID(p.face.value); exists {
		if err := s.router.DestroyFace(p.face.value); err != nil {
			return refusal(statusForbidden, "%.500v", err)
		}
		s.FaceClosed(p.face.value)
	}
	return success(parameters{face: p.face})
}

func (f faceFilter) apply(faces []Face) []Face {
	if remote, err := parseUDP(f.uri.value); err == nil {
		f.uri.value = UDPURI(remote)
	}
	hasScheme := func(uri string) bool { return strings.HasPrefix(uri, f.scheme.value+"://") }
	var selected []Face
	for _, face := range faces {
		if f.face.admits(face.ID) && f.uri.admits(face.URI) && f.localURI.admits(face.LocalURI) &&
			f.scope.admits(scopeOf(face.Local)) && f.persistency.admits(persistencyOf(face.OnDemand)) &&
			f.linkType.admits(pointToPoint) && (!f.scheme.set || hasScheme(face.URI) || hasScheme(face.LocalURI)) {
			selected = append(selected, face)
		}
	}
	return selected
}
