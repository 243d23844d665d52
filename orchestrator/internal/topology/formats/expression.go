package formats

import (
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"strconv"
	"strings"
)

// evaluate works out a NED expression of whole numbers, whose syntax is a part of Go's.
// True is 1 and false is 0.
func evaluate(text string, values map[string]int) (int, bool) {
	text = strings.Join(strings.Fields(text), " ")
	if n, err := strconv.ParseInt(text, 10, 32); err == nil {
		return int(n), true
	}
	if len(text) > 256 {
		return 0, false
	}
	tree, err := parser.ParseExpr(text)
	if err != nil {
		return 0, false
	}
	return evaluateTree(tree, values)
}

func evaluateTree(tree ast.Expr, values map[string]int) (int, bool) {
	switch e := tree.(type) {
	case *ast.BasicLit:
		n, err := strconv.ParseInt(e.Value, 10, 32)
		return int(n), err == nil
	case *ast.Ident:
		n, ok := values[e.Name]
		return n, ok
	case *ast.ParenExpr:
		return evaluateTree(e.X, values)
	case *ast.BinaryExpr:
		x, okX := evaluateTree(e.X, values)
		y, okY := evaluateTree(e.Y, values)
		n, ok := operate(e.Op, x, y)
		return n, okX && okY && ok && max(n, -n) <= math.MaxInt32
	}
	return 0, false
}

func operate(operator token.Token, x, y int) (int, bool) {
	switch {
	case operator == token.ADD:
		return x + y, true
	case operator == token.SUB:
		return x - y, true
	case operator == token.MUL:
		return x * y, true
	case operator == token.QUO && y != 0:
		return x / y, true
	case operator == token.REM && y != 0:
		return x % y, true
	}
	holds, ok := map[token.Token]bool{
		token.EQL: x == y, token.NEQ: x != y, token.LSS: x < y, token.LEQ: x <= y, token.GTR: x > y, token.GEQ: x >= y,
		token.LAND: x != 0 && y != 0, token.LOR: x != 0 || y != 0,
	}[operator]
	if holds {
		return 1, ok
	}
	return 0, ok
}
