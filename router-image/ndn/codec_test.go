package ndn

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"ndnlab/router-image/internal/tlv"
)

func unhex(t rapid.TB, text string) []byte {
	t.Helper()
	b, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// decode also wipes the decoder's input, which exposes any reference kept to it.
func decode(t rapid.TB, frame []byte) Packet {
	t.Helper()
	scratch := bytes.Clone(frame)
	p := Packet{Kind: KindNack, Data: &Data{}, Header: Header{Hops: 9}}
	if err := new(Decoder).Decode(scratch, &p); err != nil {
		t.Fatalf("decode %x: %v", frame, err)
	}
	clear(scratch)
	return p
}

// hexElement wraps hexadecimal text in an element.
func hexElement(typ int, value string) string {
	return hex.EncodeToString(tlv.AppendHead(nil, typ, len(strings.ReplaceAll(value, " ", ""))/2)) + value
}

const (
	nameA     = "0703080161"
	interestA = "0505" + nameA
	unsigned  = "16031b0100 1700"
)

func withParameters(elements string) string {
	b, _ := hex.DecodeString(strings.ReplaceAll(elements, " ", ""))
	sum := sha256.Sum256(b)
	return hexElement(5, hexElement(7, "080161"+hexElement(2, hex.EncodeToString(sum[:])))+elements)
}

var malformed = map[string]struct {
	frame string
	want  error
}{
	"nothing":               {"", errElement},
	"cut short":             {"0506" + nameA, errElement},
	"long form of length":   {"05fd0005" + nameA, errElement},
	"long form of type":     {"fd000505" + nameA, errElement},
	"9-byte length":         {"05ffffffffffffffffff", errElement},
	"length of 4 GB":        {"05feffffffff00", errElement},
	"trailing byte":         {interestA + "00", errTrailing},
	"byte after link frame": {"640000", errTrailing},
	"too large":             {hexElement(6, nameA+hexElement(21, strings.Repeat("00", 8781))+unsigned), errTooLarge},
	"nested link frame":     {hexElement(100, hexElement(80, "6400")), errPacketType},
	"no name":               {"0500", errNoName},
	"empty Interest name":   {"05020700", errNoName},
	"name not first":        {hexElement(5, "8000"+nameA), errNoName},
	"component type 0":      {hexElement(5, "07020000"), errComponent},
	"component type 65536":  {hexElement(5, hexElement(7, "fe0001000000")), errComponent},
	"short digest":          {hexElement(5, "0703010161"), errComponent},
	"unknown odd type":      {hexElement(5, nameA+"8100"), errCritical},
	"unknown low type":      {hexElement(5, nameA+"1000"), errCritical},
	"out of order":          {hexElement(5, nameA+"1200 2100"), errCritical},
	"two nonces":            {hexElement(5, nameA+"0a0401020304 0a0401020304"), errCritical},
	"short nonce":           {hexElement(5, nameA+"0a0101"), errWidth},
	"3-byte integer":        {hexElement(5, nameA+"0c03000001"), errWidth},
	"empty hop limit":       {hexElement(5, nameA+"2200"), errWidth},
	"empty hint":            {hexElement(5, nameA+"1e00"), errNoName},
	"parameters, no digest": {hexElement(5, nameA+"2400"), errParameters},
	"digest, no parameters": {withParameters(""), errParameters},
	"wrong digest":          {strings.Replace(withParameters("2403aabbcc"), "aabbcc", "aabbcd", 1), errParameters},
	"half-signed Interest":  {withParameters("2400 2c031b0100"), errSignature},
	"critical after params": {withParameters("2400 8100"), errCritical},
	"unsigned Data":         {hexElement(6, nameA), errSignature},
	"no signature type":     {hexElement(6, nameA+"1600 1700"), errSignature},
	"empty key locator":     {hexElement(6, nameA+"16051b01031c00 1700"), errSignature},
	"critical in MetaInfo":  {hexElement(6, nameA+"14028100"+unsigned), errCritical},
	"two final blocks":      {hexElement(6, nameA+hexElement(20, "1a0408000800")+unsigned), errComponent},
	"header 84":             {hexElement(100, "5400"), errLinkField},
	"header 854":            {hexElement(100, hexElement(854, "")), errLinkField},
	"header 960":            {hexElement(100, hexElement(960, "")), errLinkField},
	"headers out of order":  {hexElement(100, hexElement(832, "01")+"620101"), errLinkField},
	"header after payload":  {hexElement(100, hexElement(80, interestA)+"620101"), errLinkField},
	"long token":            {hexElement(100, hexElement(98, strings.Repeat("01", 33))), errLinkValue},
	"short private header":  {hexElement(100, hexElement(852, "00")), errLinkValue},
	"five scheme words":     {hexElement(100, hexElement(860, strings.Repeat("01", 20))), errLinkValue},
	"Nack of Data":          {hexElement(100, hexElement(800, "")+hexElement(80, hexElement(6, nameA+unsigned))), errLinkValue},
	"fragment, no sequence": {hexElement(100, "530102 500100"), errFragment},
	"index past count":      {hexElement(100, "51080000000000000001 520102 530102 500100"), errFragment},
}

// unusual frames are valid and are encoded again as the same bytes.
var unusual = map[string]string{
	"idle":               "6400",
	"unknown everywhere": hexElement(5, nameA+"8000 820101 2100 8400 1200 8600"+hexElement(30, "8000"+nameA)+"8800 0a0401020304 8a00 0c0101 8c00 220105 8e00"),
	"second hop limit":   hexElement(5, nameA+"220105 220106"),
	"after parameters":   withParameters("2400 8000 220105"),
	"Data, empty name":   hexElement(6, "0700"+unsigned),
	"Data with unknowns": hexElement(6, nameA+"8000"+hexElement(20, "19020001 8000")+unsigned+"8200"),
	"certificate":        hexElement(6, nameA+hexElement(22, "1b0103 1c031d0101"+hexElement(253, "")+hexElement(258, ""))+"1700"),
	"largest":            hexElement(6, nameA+hexElement(21, strings.Repeat("00", 8780))+unsigned),
	"Nack, no reason":    hexElement(100, hexElement(800, "")+hexElement(80, interestA)),
	"fragment of a Nack": hexElement(100, "51080000000000000001 520101 530102"+hexElement(800, "")+"500100"),
}

func TestMalformedFramesAreRefused(t *testing.T) {
	for name, c := range malformed {
		var p Packet
		if err := new(Decoder).Decode(unhex(t, c.frame), &p); !errors.Is(err, c.want) || p != (Packet{}) {
			t.Errorf("%s: got %v and %+v, want %v", name, err, p, c.want)
		}
	}
}

func TestUnusualFramesPassUnchanged(t *testing.T) {
	for name, text := range unusual {
		frame := unhex(t, text)
		p := decode(t, frame)
		if got := p.AppendWire(nil); !bytes.Equal(got, frame) || p.Size() != len(frame) {
			t.Errorf("%s: encoded as %x (Size %d), want %x", name, got, p.Size(), frame)
		}
	}
}

func TestFramesAreNormalised(t *testing.T) {
	for from, to := range map[string]string{
		hexElement(100, hexElement(836, "01")+hexElement(836, "02")+hexElement(956, "ff")+hexElement(80, interestA)): interestA,
		hexElement(100, "51080000000000000001 520100 530101"+hexElement(80, interestA)):                              interestA,
		hexElement(100, hexElement(800, hexElement(801, "0132"))+hexElement(80, interestA)):                          unusual["Nack, no reason"],
		hexElement(5, nameA+"0c020001"):             hexElement(5, nameA+"0c0101"),
		hexElement(5, nameA+"0c08ffffffffffffffff"): hexElement(5, nameA+"0c08000008637bd05af6"),
	} {
		p := decode(t, unhex(t, from))
		if got := p.AppendWire(nil); !bytes.Equal(got, unhex(t, to)) {
			t.Errorf("%s became %x, want %s", from, got, to)
		}
	}
}

func TestRouterMayChangeNonceAndHopLimit(t *testing.T) {
	p := decode(t, unhex(t, hexElement(5, nameA+"8000 0c0101 8200 220105 8400")))
	p.Interest.Nonce, p.Interest.HasNonce = 0xaabbccdd, true
	p.Interest.HopLimit--
	want := unhex(t, hexElement(5, nameA+"8000 0a04aabbccdd 0c0101 8200 220104 8400"))
	if got := p.AppendWire(nil); !bytes.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

func TestPrivateHeadersHaveTheDocumentedLayout(t *testing.T) {
	p := decode(t, unhex(t, hexElement(6, nameA+unsigned)))
	p.Header = Header{Flags: Steered | Measured, Hops: 2, Source: 3, Cause: 4, Target: 5, Leg: 6, Fields: Fields{0, 7}}
	want := unhex(t, hexElement(100, "fd03540c 0021 0002 00000003 00000004 fd035805 00000005 06 fd035c08 00000000 00000007"+
		hexElement(80, hexElement(6, nameA+unsigned))))
	if got := p.AppendWire(nil); !bytes.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

func TestLargestFrameFitsMaxFrameSize(t *testing.T) {
	p := Packet{
		Kind:     KindFragment,
		Fragment: &Fragment{Index: 1 << 40, Count: 1 << 41, Nack: true, Payload: make([]byte, MaxPacketSize)},
		Header: Header{
			PitToken: strings.Repeat("t", maxTokenSize), NackReason: NackNoRoute, NoCache: true, Congested: true,
			Flags: Steered, Fields: Fields{3: 1},
		},
	}
	if p.Size() > MaxFrameSize {
		t.Errorf("a frame of %d bytes exceeds MaxFrameSize", p.Size())
	}
}

func orZero[T any](t *rapid.T, g *rapid.Generator[T]) T {
	var zero T
	return rapid.OneOf(rapid.Just(zero), g).Draw(t, "field")
}

func drawDuration(t *rapid.T) time.Duration {
	return time.Duration(rapid.Int64Range(0, math.MaxInt64/1_000_000).Draw(t, "ms")) * time.Millisecond
}

func drawPacket(t *rapid.T) Packet {
	flag := func() bool { return rapid.Bool().Draw(t, "flag") }
	p := Packet{Kind: Kind(rapid.IntRange(0, int(KindFragment)).Draw(t, "kind"))}
	if flag() {
		p.Header = Header{
			PitToken: string(rapid.SliceOfN(rapid.Byte(), 0, maxTokenSize).Draw(t, "token")),
			NoCache:  flag(), Congested: flag(),
			Flags: Flags(orZero(t, rapid.Uint16())), Hops: orZero(t, rapid.Uint16()),
			Target: orZero(t, rapid.Int32()), Leg: orZero(t, rapid.Uint8()),
		}
		for i := range p.Header.Fields {
			p.Header.Fields[i] = orZero(t, rapid.Uint32())
		}
	}
	switch p.Kind {
	case KindIdle:
	case KindFragment:
		index := rapid.Uint64Max(1<<40).Draw(t, "index")
		p.Fragment = &Fragment{rapid.Uint64().Draw(t, "sequence"), index, index + 2, flag(), []byte("piece")}
	case KindData:
		p.Header.Source, p.Header.Cause = orZero(t, rapid.Int32()), orZero(t, rapid.Uint32())
		p.Data = &Data{
			Name: anyName.Draw(t, "name"), Freshness: drawDuration(t), FinalBlockID: orZero(t, anyComponent),
			Content: rapid.SliceOfN(rapid.Byte(), 0, 300).Draw(t, "content"),
			Padding: orZero(t, rapid.IntRange(0, 5000)),
		}
	case KindNack:
		p.Header.NackReason = NackReason(50 * rapid.IntRange(0, 3).Draw(t, "reason"))
		fallthrough
	case KindInterest:
		i := &p.Interest
		*i = Interest{Name: anyName.Draw(t, "name").Append(Segment(1)), CanBePrefix: flag(), MustBeFresh: flag()}
		if i.HasNonce = flag(); i.HasNonce {
			i.Nonce = rapid.Uint32().Draw(t, "nonce")
		}
		if i.HasLifetime = flag(); i.HasLifetime {
			i.Lifetime = drawDuration(t)
		}
		if i.HasHopLimit = flag(); i.HasHopLimit {
			i.HopLimit = rapid.Uint8().Draw(t, "hop limit")
		}
		if flag() {
			i.Extra = &InterestExtra{ForwardingHint: rapid.SliceOfN(anyName, 1, 2).Draw(t, "hint")}
		}
	}
	return p
}

func TestPacketsSurviveTheWire(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawPacket(t)
		// The buffer is in use and dirty, as a router's is.
		frame := p.AppendWire(bytes.Repeat([]byte{0xff}, MaxFrameSize)[:3])[3:]
		if len(frame) != p.Size() {
			t.Fatalf("wrote %d bytes, Size is %d", len(frame), p.Size())
		}
		got := decode(t, frame)
		if again := got.AppendWire(nil); !bytes.Equal(again, frame) || got.Size() != len(frame) {
			t.Fatalf("encoded again as %x, want %x", again, frame)
		}
		if got.Interest.Extra != nil {
			got.Interest.Extra.hint = ""
		}
		if d := p.Data; d != nil {
			content := append(bytes.Clone(d.Content), make([]byte, d.Padding)...)
			if !got.Data.Intact() || !bytes.Equal(got.Data.Content, content) || got.Data.ImplicitDigest() != d.ImplicitDigest() {
				t.Fatalf("decoded %+v from %+v", got.Data, d)
			}
			p.Data = digestSigned(d)
			if d.encoded != nil {
				t.Fatal("the shared Data was modified")
			}
		}
		if !reflect.DeepEqual(got, p) {
			t.Fatalf("decoded %+v, want %+v", got, p)
		}
	})
}

func TestSizeAcrossEveryLengthBoundary(t *testing.T) {
	for padding := range 300 {
		for _, header := range []Header{{}, {Hops: 1}} {
			p := Packet{Kind: KindData, Data: &Data{Padding: padding}, Header: header}
			if frame := p.AppendWire(nil); len(frame) != p.Size() || decode(t, frame).Data.ContentSize() != padding {
				t.Fatalf("padding %d: wrote %d bytes, Size is %d", padding, len(frame), p.Size())
			}
		}
	}
}

func TestSignaturesCatchChangedContent(t *testing.T) {
	key := []byte("key")
	plain := &Data{Name: NewName(Generic("a")), Content: []byte("hello"), Padding: 2}
	signed := SignHMAC(plain, NewName(Generic("k")), key)
	carry := func(d *Data, content string) *Data {
		return decode(t, bytes.Replace(d.appendWire(nil), []byte("hello"), []byte(content), 1)).Data
	}
	if !plain.Intact() || !carry(plain, "hello").Intact() || carry(plain, "jello").Intact() || !signed.Intact() {
		t.Error("Intact must be false for the changed digest-signed Data alone")
	}
	if !signed.VerifyHMAC(key) || !carry(signed, "hello").VerifyHMAC(key) {
		t.Error("a good HMAC was refused")
	}
	if signed.VerifyHMAC([]byte("other")) || carry(signed, "jello").VerifyHMAC(key) || plain.VerifyHMAC(key) || digestSigned(plain).VerifyHMAC(key) {
		t.Error("a bad HMAC was accepted")
	}
	covered := nameA + "150768656c6c6f0000" + hexElement(22, "1b0104"+hexElement(28, "070308016b"))
	mac := hmac.New(sha256.New, key)
	mac.Write(unhex(t, covered))
	if got, want := signed.appendWire(nil), unhex(t, hexElement(6, covered+hexElement(23, hex.EncodeToString(mac.Sum(nil))))); !bytes.Equal(got, want) {
		t.Errorf("signed as %x, want %x", got, want)
	}
}

func TestNameCacheNeverConfusesNames(t *testing.T) {
	var d Decoder
	var got Packet
	for n := range uint64(4 * len(d.names)) {
		want := Packet{Kind: KindInterest, Interest: Interest{Name: NewName(Segment(n % 5000))}}
		if err := d.Decode(want.AppendWire(nil), &got); err != nil || got != want {
			t.Fatalf("decoded %v, %v, want %v", got.Name(), err, want.Name())
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, c := range malformed {
		f.Add(unhex(f, c.frame[:min(len(c.frame), 1000)]))
	}
	for _, text := range unusual {
		f.Add(unhex(f, text[:min(len(text), 1000)]))
	}
	for _, p := range typicalPackets() {
		f.Add(p.AppendWire(nil))
	}
	var d Decoder
	f.Fuzz(func(t *testing.T, frame []byte) {
		var p, again Packet
		if d.Decode(frame, &p) != nil {
			return
		}
		wire := p.AppendWire(nil)
		if len(wire) != p.Size() {
			t.Fatalf("wrote %d bytes, Size is %d", len(wire), p.Size())
		}
		if err := d.Decode(wire, &again); err != nil || !reflect.DeepEqual(p, again) {
			t.Fatalf("%+v came back as %+v, %v", p, again, err)
		}
		if name, err := ParseName(p.Name().String()); err != nil || name != p.Name() {
			t.Fatalf("%v parses as %v, %v", p.Name(), name, err)
		}
	})
}

func digestSigned(d *Data) *Data { return d.sign(signatureDigest, digestInfo, sha256.Sum256) }
