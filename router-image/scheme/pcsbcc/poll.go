package pcsbcc

import (
	"encoding/binary"
	"math"
	"slices"
	"time"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
)

// A question holds a poll's number and a content's name; an answer holds that number and
// a concentration.
const (
	numberBytes = 4
	answerBytes = numberBytes + 8
)

// unanswered is above any concentration, so nothing is pushed to a silent neighbour.
const unanswered = 2.0

// maxPolls bounds the polls that a router keeps. Past it the oldest ends early.
const maxPolls = 4096

// poll asks the neighbours for their concentrations of one content.
type poll struct {
	replica  scheme.Delivery // only Data is set if the content was drawn here
	levels   []float64       // by face
	missing  int             // 0 once the poll has ended
	deadline time.Duration
}

// polls are numbered in order of asking, which is also that of their deadlines.
type polls struct {
	queue []*poll // the first is always open
	first uint32  // the number of queue[0]
	armed bool    // a timer is set for a deadline
}

func (n *node) ask(p poll) {
	r, q := n.router, &n.polls
	name := p.replica.Data.Name.Wire()
	if len(r.Faces()) == 0 || numberBytes+len(name) > scheme.MaxMessageBytes {
		return
	}
	if len(q.queue) == maxPolls {
		n.end(q.queue[0])
	}
	p.missing, p.deadline = len(r.Faces()), r.Now()+n.wait
	p.levels = slices.Repeat([]float64{unanswered}, p.missing)
	content := binary.BigEndian.AppendUint32(make([]byte, 0, numberBytes+len(name)), q.first+uint32(len(q.queue)))
	q.queue = append(q.queue, &p)
	question := &ndn.Data{Name: n.questionTopic, Content: append(content, name...)}
	for face := range r.Faces() {
		r.Tell(face, question)
	}
	n.arm()
}

func (n *node) arm() {
	if q := &n.polls; !q.armed && len(q.queue) > 0 {
		q.armed = true
		n.router.After(q.queue[0].deadline-n.router.Now(), n.expire)
	}
}

func (n *node) expire() {
	q := &n.polls
	for len(q.queue) > 0 && q.queue[0].deadline <= n.router.Now() {
		n.end(q.queue[0])
	}
	q.armed = false
	n.arm()
}

// end acts on the answers that a poll has got.
func (n *node) end(p *poll) {
	if p.missing > 0 {
		n.router.Count("pcsbcc_polls_incomplete")
		p.missing = 0
	}
	q := &n.polls
	for len(q.queue) > 0 && q.queue[0].missing == 0 {
		q.queue[0] = nil
		q.queue, q.first = q.queue[1:], q.first+1
	}
	n.diffuse(p)
}

// OnMessage answers a neighbour's question, or takes its answer.
func (n *node) OnMessage(m scheme.Message) {
	if m.Face < 0 || m.Face >= len(n.router.Faces()) {
		return
	}
	wellFormed := true
	switch m.Data.Name {
	case n.questionTopic:
		wellFormed = n.onQuestion(m.Face, m.Data.Content)
	case n.answerTopic:
		wellFormed = n.onAnswer(m.Face, m.Data.Content)
	}
	if !wellFormed {
		n.router.Count("pcsbcc_malformed")
	}
}

func (n *node) onQuestion(face int, content []byte) (wellFormed bool) {
	if len(content) < numberBytes {
		return false
	}
	name, err := ndn.NameFromWire(content[numberBytes:])
	if err != nil {
		return false
	}
	answer := append(make([]byte, 0, answerBytes), content[:numberBytes]...)
	answer = binary.BigEndian.AppendUint64(answer, math.Float64bits(n.concentration(name)))
	n.router.Tell(face, &ndn.Data{Name: n.answerTopic, Content: answer})
	return true
}

func (n *node) onAnswer(face int, content []byte) (wellFormed bool) {
	if len(content) != answerBytes {
		return false
	}
	level := math.Float64frombits(binary.BigEndian.Uint64(content[numberBytes:]))
	if !isUnit(level) {
		return false
	}
	// Late and repeated answers are no fault of form.
	place := binary.BigEndian.Uint32(content) - n.polls.first
	if place >= uint32(len(n.polls.queue)) {
		return true
	}
	if p := n.polls.queue[place]; p.missing > 0 && p.levels[face] == unanswered {
		p.levels[face] = level
		if p.missing--; p.missing == 0 {
			n.end(p)
		}
	}
	return true
}
