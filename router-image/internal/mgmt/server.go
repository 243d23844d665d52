package mgmt

import (
	"fmt"
	"slices"
	"time"

	"ndnlab/router-image/ndn"
)

// Server answers management Interests for one Router and keeps the routes that they
// register. It checks no signature, so give it only Interests from local faces.
type Server struct {
	router Router
	rib
	published shelf
}

// NewServer returns a Server with no registered routes.
func NewServer(router Router) *Server { return &Server{router: router} }

// request is a management Interest taken apart.
type request struct {
	now       time.Time
	from      uint64
	name      ndn.Name
	verb      ndn.Name        // /localhost/nfd/MODULE/VERB
	arguments []ndn.Component // what follows it
}

// Answer carries out the request that came from a face and returns the reply. It
// returns nil if there is none: for a segment that is not kept, or a name so long that
// no reply would fit in a packet.
func (s *Server) Answer(now time.Time, from uint64, in *ndn.Interest) *ndn.Data {
	if !IsRequest(in.Name) || len(in.Name.Wire()) > maxRequestName {
		return nil
	}
	s.Expire(now)
	components := slices.Collect(in.Name.Components())
	split := min(len(components), 4)
	r := request{now, from, in.Name, ndn.NewName(components[:split]...), components[split:]}
	switch r.verb {
	case ribRegister:
		return r.command(s.register)
	case ribUnregister:
		return r.command(s.unregister)
	case facesCreate:
		return r.command(s.createFace)
	case facesDestroy:
		return r.command(s.destroyFace)
	case ribList, fibList, facesList, facesQuery, strategyList, statusGeneral, csInfo:
		return s.dataset(r)
	case csConfig, requestName("strategy-choice", "set"), requestName("strategy-choice", "unset"):
		return r.reply(refusal(statusUnsupported, "the lab's scenario sets the cache and the strategy"))
	}
	return r.reply(refusal(statusUnsupported, "this router does not support the request"))
}

// maxRequestName leaves room for the largest response, which repeats a prefix.
const maxRequestName = ndn.MaxPacketSize - maxPrefixSize - 256

func (r request) command(run func(request, parameters) response) *ndn.Data {
	if len(r.arguments) == 0 {
		return r.reply(refusal(statusMalformed, "the command has no ControlParameters"))
	}
	var p parameters
	if err := (record{p.element()}).decode([]byte(r.arguments[0].Value())); err != nil {
		return r.reply(refusal(statusMalformed, "malformed ControlParameters: %v", err))
	}
	return r.reply(run(r, p))
}

func (r request) reply(with response) *ndn.Data {
	return &ndn.Data{Name: r.name, Content: with.fields().encode()}
}

func success(body parameters) response { return response{statusOK, "OK", body} }

func refusal(code uint64, format string, values ...any) response {
	return response{code: code, text: fmt.Sprintf(format, values...)}
}
