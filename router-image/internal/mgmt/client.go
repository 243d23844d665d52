package mgmt

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"ndnlab/router-image/ndn"
)

// maxSegments bounds a dataset that a Client reads, at about 32 MB.
const maxSegments = 4096

// Client manages another forwarder. It sends one Interest for each command and for
// each segment of a dataset, and no more. Its commands are unsigned.
type Client struct {
	exchange func(ndn.Interest) (*ndn.Data, error)
	routes   []NextHop // those that SetRoutes has installed, sorted
}

// NewClient returns a Client that asks through exchange, which gives the Interest a
// nonce and a lifetime, sends it and waits for its Data.
func NewClient(exchange func(ndn.Interest) (*ndn.Data, error)) *Client {
	return &Client{exchange: exchange}
}

func commandName(verb ndn.Name, p parameters) ndn.Name {
	return verb.Append(ndn.Generic(string(p.element().write(nil))))
}

// command returns the body of a response that has status 200 or the one tolerated.
func (c *Client) command(verb ndn.Name, p parameters, tolerated uint64) (parameters, error) {
	data, err := c.exchange(ndn.Interest{Name: commandName(verb, p), MustBeFresh: true})
	var r response
	if err == nil {
		err = r.fields().decode(data.Content)
	}
	if err == nil && r.code != statusOK && r.code != tolerated {
		err = fmt.Errorf("status %d: %q", r.code, r.text)
	}
	if err != nil {
		return parameters{}, fmt.Errorf("%s: %w", verb, err)
	}
	return r.body, nil
}

func (c *Client) read(dataset ndn.Name, into record) error {
	content, err := c.fetch(dataset)
	if err == nil {
		err = into.decode(content)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", dataset, err)
	}
	return nil
}

func (c *Client) fetch(dataset ndn.Name) ([]byte, error) {
	var content []byte
	ask := ndn.Interest{Name: dataset, CanBePrefix: true, MustBeFresh: true}
	for n := range uint64(maxSegments) {
		data, err := c.exchange(ask)
		if err != nil {
			return nil, err
		}
		if data.Name.Last() != ndn.Segment(n) {
			return nil, fmt.Errorf("the answer %s is not segment %d", data.Name, n)
		}
		content = append(content, data.Content...)
		if data.FinalBlockID == ndn.Segment(n) {
			return content, nil
		}
		ask = ndn.Interest{Name: data.Name.Parent().Append(ndn.Segment(n + 1))}
	}
	return nil, fmt.Errorf("more than %d segments", maxSegments)
}

// General reads all of a Status but Capacity, Hits, Misses, Strategy and the bytes.
func (c *Client) General() (Status, error) {
	var s Status
	err := c.read(statusGeneral, s.generalFields(new(time.Time), new(int)))
	return s, err
}

// Store reads Capacity, Stored, Hits and Misses.
func (c *Client) Store() (Status, error) {
	var s Status
	err := c.read(csInfo, s.storeFields())
	return s, err
}

// SetCapacity sets the size of the store, in packets.
func (c *Client) SetCapacity(packets int) error {
	_, err := c.command(csConfig, parameters{capacity: some(uint64(packets))}, statusOK)
	return err
}

// Faces lists the faces.
func (c *Client) Faces() ([]Face, error) {
	var faces []Face
	err := c.read(facesList, faceList(&faces))
	return faces, err
}

// CreateFace returns a permanent UDP face to remote, or the face that leads there already.
func (c *Client) CreateFace(remote netip.AddrPort, mtu int) (uint64, error) {
	p := parameters{uri: some(UDPURI(remote)), persistency: some[uint64](permanent), mtu: some(uint64(mtu))}
	body, err := c.command(facesCreate, p, statusConflict)
	if err == nil && !body.face.set {
		err = errors.New("the answer to " + facesCreate.String() + " names no face")
	}
	return body.face.value, err
}

// DestroyFace closes a face, and with it go its routes.
func (c *Client) DestroyFace(id uint64) error {
	// ndnd forgets only one route of each prefix with the face.
	if err := c.SetRoutes(slices.DeleteFunc(slices.Clone(c.routes), func(h NextHop) bool { return h.Face == id })); err != nil {
		return err
	}
	_, err := c.command(facesDestroy, parameters{face: some(id)}, statusOK)
	return err
}

// SetRoutes makes hops the lab's routes, and leaves those of others alone. It sends only
// the changes, new routes first, so that no prefix is without one in between. After an
// error, the next call takes up what is left.
func (c *Client) SetRoutes(hops []NextHop) error {
	hops = cheapest(hops)
	for _, hop := range hops {
		i, found := slices.BinarySearchFunc(c.routes, hop, comparePaths)
		if found && c.routes[i] == hop {
			continue
		}
		if _, err := c.command(ribRegister, labRoute(hop).parameters(), statusOK); err != nil {
			return fmt.Errorf("route %s to face %d: %w", hop.Prefix, hop.Face, err)
		}
		if found {
			c.routes[i] = hop
		} else {
			c.routes = slices.Insert(c.routes, i, hop)
		}
	}
	for i, hop := range slices.Backward(c.routes) {
		if _, wanted := slices.BinarySearchFunc(hops, hop, comparePaths); wanted {
			continue
		}
		if _, err := c.command(ribUnregister, labRoute(hop).identity(), statusOK); err != nil {
			return fmt.Errorf("route %s to face %d: %w", hop.Prefix, hop.Face, err)
		}
		c.routes = slices.Delete(c.routes, i, i+1)
	}
	return nil
}

// Registered returns the routes that did not come from SetRoutes, in the form of a
// Server's Routes.
func (c *Client) Registered() ([]NextHop, error) {
	var entries []entry
	if err := c.read(ribList, entryList(&entries, (*route).ribFields)); err != nil {
		return nil, err
	}
	var hops []NextHop
	for _, e := range entries {
		for _, r := range e.routes {
			r.Prefix = e.prefix
			if _, ours := slices.BinarySearchFunc(c.routes, r.NextHop, comparePaths); !ours || r.origin != originLab {
				hops = append(hops, r.NextHop)
			}
		}
	}
	return cheapest(hops), nil
}
