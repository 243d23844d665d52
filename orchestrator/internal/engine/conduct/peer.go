package conduct

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"ndnlab/router-image/daemon/control"
	"ndnlab/router-image/nodelog"
)

// maxMessage bounds what a garbled stream can make us allocate. Logs come in parts.
const maxMessage = 16 << 20

var (
	errSilent = fmt.Errorf("it has not answered for %s; the machine may be overloaded", silenceLimit)
	errClosed = errors.New("the lab is closed")
)

// peer is the conductor's end of one control stream. Its reader never waits for the
// conductor, so a daemon is never held up in a write.
type peer struct {
	conductor *Conductor
	index     int
	outbox    chan []byte

	// Guarded by the conductor's mutex.
	owed      int // replies
	lastHeard time.Time
	ended     int
	gaveUp    bool // as of its last heartbeat
	status    control.Status
	log       *nodelog.Log
}

func (p *peer) update(change func()) {
	p.conductor.mu.Lock()
	defer p.conductor.mu.Unlock()
	change()
}

func (p *peer) fail(err error) {
	if !errors.As(err, new(Refusal)) {
		err = &NodeError{Index: p.index, Name: p.conductor.network.Routers[p.index], Err: err}
	}
	p.conductor.fail(err)
}

func (p *peer) write(stream io.Writer) {
	for {
		select {
		case message := <-p.outbox:
			if len(p.outbox) == cap(p.outbox)-1 {
				p.conductor.notify() // it may be waiting for room
			}
			if _, err := stream.Write(message); err != nil {
				p.fail(err)
				return
			}
		case <-p.conductor.closed:
			return
		}
	}
}

func (p *peer) read(stream io.Reader) {
	in := bufio.NewReader(stream)
	for {
		if err := p.readReply(in); err != nil {
			p.fail(err)
			return
		}
	}
}

func (p *peer) readReply(in io.Reader) error {
	kind, payload, err := p.readMessage(in)
	if err != nil {
		return err
	}
	if kind == control.LogPart {
		parts := &logReader{peer: p, in: in, part: payload, done: len(payload) == 0}
		log, err := nodelog.Read(parts)
		if err == nil {
			_, err = io.Copy(io.Discard, parts)
		}
		if err != nil {
			return fmt.Errorf("reading its log: %w", err)
		}
		p.update(func() { p.log, p.owed = log, p.owed-1 })
		p.conductor.notify()
		return nil
	}
	var status control.Status
	if err := json.Unmarshal(payload, &status); err != nil {
		return fmt.Errorf("reading its status: %w", err)
	}
	p.update(func() { p.ended = status.Ended })
	if kind == control.Heartbeat {
		p.update(func() { p.gaveUp = status.GaveUp })
	}
	if kind == control.Report {
		p.update(func() { p.status, p.owed = status, p.owed-1 })
		p.conductor.notify()
	}
	return nil
}

func (p *peer) readMessage(in io.Reader) (control.Kind, []byte, error) {
	kind, payload, err := readMessage(in)
	p.update(func() { p.lastHeard = time.Now() })
	return kind, payload, err
}

func readMessage(in io.Reader) (control.Kind, []byte, error) {
	var header [control.HeaderSize]byte
	if _, err := io.ReadFull(in, header[:]); err != nil {
		return 0, nil, err
	}
	kind, size := control.ParseHeader(header[:])
	if kind < control.Report || kind > control.Refusal || size < 0 || size > maxMessage {
		return 0, nil, fmt.Errorf("it wrote %q to its standard output, which carries the control stream; a scheme must print to standard error", header[:])
	}
	payload := make([]byte, size)
	if _, err := io.ReadFull(in, payload); err != nil {
		return 0, nil, err
	}
	if kind == control.Refusal {
		return 0, nil, Refusal(payload)
	}
	return kind, payload, nil
}

// logReader joins the parts of a log.
type logReader struct {
	peer *peer
	in   io.Reader
	part []byte
	done bool
}

func (r *logReader) Read(dst []byte) (int, error) {
	for len(r.part) == 0 {
		if r.done {
			return 0, io.EOF
		}
		kind, part, err := r.peer.readMessage(r.in)
		if errors.Is(err, io.EOF) || err == nil && kind != control.LogPart {
			err = io.ErrUnexpectedEOF
		}
		if err != nil {
			return 0, err
		}
		r.part, r.done = part, len(part) == 0
	}
	n := copy(dst, r.part)
	r.part = r.part[n:]
	return n, nil
}
