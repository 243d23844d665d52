package yamltree

import (
	"errors"
	"regexp"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"ndnlab/orchestrator/internal/input"
)

const (
	maxDepth = 32
	maxKeys  = 5000    // and anchors
	maxNodes = 100_000 // with aliases expanded
)

const mergeKey = "<<"

// Inside braces the lexer takes the colon of "line:5" for the end of a key, which YAML
// does not. Such colons pass through it as a noncharacter.
const hiddenColon = "\ufdd0"

var (
	innerColon = regexp.MustCompile(`\b:[\w\\]`)
	// Text pasted from a web page has no-break spaces where YAML needs plain ones.
	pastedSpace = regexp.MustCompile(`(?m)(^|[:,-])[ \x{a0}]*\x{a0}`)
)

func prepare(text string) string {
	text = pastedSpace.ReplaceAllStringFunc(text, strings.NewReplacer("\u00a0", " ").Replace)
	return innerColon.ReplaceAllStringFunc(text, strings.NewReplacer(":", hiddenColon).Replace)
}

func restore(text string) string {
	return strings.TrimSpace(strings.ReplaceAll(text, hiddenColon, ":"))
}

// Parse reads one YAML document. If origin has a line, the text starts there; if not,
// the text came from a flag and no node has a line. Errors are of type *input.Error.
func Parse(text string, origin input.Position) (root *Node, err error) {
	defer func() {
		if recover() != nil { // the parser is not ours, and bad input must not crash
			root, err = nil, origin.Errorf("this is not valid YAML; check its brackets, quotes and indentation")
		}
	}()
	b := builder{origin: origin, anchors: map[string]anchor{}}
	tokens := lexer.Tokenize(prepare(text))
	if err := b.checkSize(tokens); err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		at, message := origin, err.Error()
		if syntax, ok := errors.AsType[yaml.Error](err); ok {
			at, message = b.position(syntax.GetToken()), syntax.GetMessage()
		}
		return nil, at.Errorf("this is not valid YAML (%s); check brackets and quotes, and indent with spaces", restore(message))
	}
	for _, doc := range file.Docs {
		if doc.Body == nil || doc.Body.Type() == ast.DirectiveType {
			continue
		}
		if root != nil {
			return nil, b.position(doc.Body.GetToken()).Errorf("a second YAML document starts here; keep one in a file")
		}
		if root, err = b.build(doc.Body, 0); err != nil {
			return nil, err
		}
	}
	if root == nil {
		root = &Node{Position: origin}
	}
	return root, nil
}

type anchor struct {
	node *Node
	size int
}

type builder struct {
	origin  input.Position
	anchors map[string]anchor
	nodes   int
}

func (b *builder) position(t *token.Token) input.Position {
	at := b.origin
	if at.Line > 0 && t != nil && t.Position != nil {
		at.Line += max(t.Position.Line-1, 0)
	}
	return at
}

func tooDeep(at input.Position) error {
	return at.Errorf("values are nested more than %d deep; flatten them", maxDepth)
}

// checkSize runs before the parser, whose cost grows with the square of the depth and
// of the number of keys.
func (b *builder) checkSize(tokens token.Tokens) error {
	brackets, dashes, keys := 0, 0, 0
	for _, t := range tokens {
		if t.Type == token.MappingValueType || t.Type == token.MappingKeyType || t.Type == token.AnchorType {
			if keys++; keys > maxKeys {
				return b.position(t).Errorf("there are more than the limit of %d keys; use fewer", maxKeys)
			}
		}
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets = max(brackets-1, 0)
		case token.SequenceEntryType, token.MappingKeyType, token.TagType:
			dashes++
		default:
			dashes = 0
		}
		if brackets+dashes > maxDepth {
			return tooDeep(b.position(t))
		}
	}
	return nil
}

func (b *builder) build(from ast.Node, depth int) (*Node, error) {
	n := &Node{Position: b.position(from.GetToken())}
	if depth > maxDepth {
		return nil, tooDeep(n.Position)
	}
	if err := b.count(1, n.Position); err != nil {
		return nil, err
	}
	switch from := from.(type) {
	case *ast.NullNode:
	case *ast.TagNode:
		return b.build(from.Value, depth+1)
	case *ast.MappingKeyNode:
		return b.build(from.Value, depth+1)
	case *ast.AnchorNode:
		before := b.nodes
		value, err := b.build(from.Value, depth+1)
		b.anchors[from.Name.GetToken().Value] = anchor{value, b.nodes - before}
		return value, err
	case *ast.AliasNode:
		name := from.Value.GetToken().Value
		a, ok := b.anchors[name]
		if !ok {
			return nil, n.Errorf("alias %s has no anchor before it; define one with &", input.Quote(name))
		}
		return a.node, b.count(a.size, n.Position)
	case *ast.SequenceNode:
		n.Kind = List
		for _, value := range from.Values {
			item, err := b.build(value, depth+1)
			if err != nil {
				return nil, err
			}
			n.Items = append(n.Items, item)
		}
	case *ast.MappingNode:
		return n, b.fillMap(n, from.Values, depth)
	case *ast.MappingValueNode:
		return n, b.fillMap(n, []*ast.MappingValueNode{from}, depth)
	case *ast.LiteralNode:
		n.Kind, n.Text = Scalar, restore(from.Value.Value)
	default:
		n.Kind, n.Text = Scalar, restore(from.GetToken().Value)
	}
	return n, nil
}

func (b *builder) count(nodes int, at input.Position) error {
	if b.nodes += nodes; b.nodes > maxNodes {
		return at.Errorf("there are more than %d values, counting what aliases repeat; use fewer", maxNodes)
	}
	return nil
}

func (b *builder) fillMap(n *Node, pairs []*ast.MappingValueNode, depth int) error {
	n.Kind = Map
	seen := map[string]bool{}
	var bases []*Node
	for _, pair := range pairs {
		key, err := b.build(pair.Key, depth+1)
		if err != nil {
			return err
		}
		if key.Kind != Scalar {
			return key.Errorf("a key is %s; write a name", key.Describe())
		}
		if seen[key.Text] {
			return key.Errorf("key %s is given twice; keep one", input.Quote(key.Text))
		}
		value, err := b.build(pair.Value, depth+1)
		if err != nil {
			return err
		}
		if value.Kind == Null {
			value = &Node{Position: key.Position}
		}
		switch {
		case key.Text == mergeKey && value.Kind == List:
			bases = append(bases, value.Items...)
		case key.Text == mergeKey:
			bases = append(bases, value)
		default:
			seen[key.Text] = true
			n.Entries = append(n.Entries, Entry{key.Position, key.Text, value})
		}
	}
	return inherit(n, bases, seen)
}

// inherit adds the entries of the maps that << names. A map's own keys win, and then the earlier base's.
func inherit(n *Node, bases []*Node, seen map[string]bool) error {
	for _, base := range bases {
		if base.Kind != Map {
			return base.Errorf("the value of %s is %s; give it a map, or a list of maps", mergeKey, base.Describe())
		}
		for _, entry := range base.Entries {
			if !seen[entry.Key] {
				seen[entry.Key] = true
				n.Entries = append(n.Entries, entry)
			}
		}
	}
	return nil
}
