package release

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// typePrinter writes a type as a caller meets it: with no parameter names, and
// with nothing that says where it is implemented.
type typePrinter struct {
	// publicNames has each exported type's name, which for an internal type is that of its alias.
	publicNames map[*types.TypeName]string
}

func newTypePrinter(exported []types.Object) typePrinter {
	p := typePrinter{publicNames: map[*types.TypeName]string{}}
	for _, object := range exported {
		named, isNamed := types.Unalias(object.Type()).(*types.Named)
		if _, isType := object.(*types.TypeName); isType && isNamed && (named.Obj() == object || isInternal(named.Obj())) {
			p.publicNames[named.Obj()] = qualifiedName(object)
		}
	}
	return p
}

func isInternal(object types.Object) bool {
	return object.Pkg() != nil && strings.Contains(object.Pkg().Path(), "/internal/")
}

func qualifiedName(object types.Object) string {
	if object.Pkg() == nil {
		return object.Name()
	}
	return strings.TrimPrefix(object.Pkg().Path(), "dssihost/") + "." + object.Name()
}

func (p typePrinter) print(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return types.Typ[t.Kind()].String() // byte is uint8
	case *types.Named:
		return p.named(t)
	case *types.Pointer:
		return "*" + p.print(t.Elem())
	case *types.Slice:
		return "[]" + p.print(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), p.print(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", p.print(t.Key()), p.print(t.Elem()))
	case *types.Signature:
		return "func" + p.signature(t)
	case *types.Interface:
		return p.methodSet(t)
	default:
		return t.String()
	}
}

func (p typePrinter) named(t *types.Named) string {
	name, isPublic := p.publicNames[t.Obj()]
	switch {
	case isPublic:
	case isInternal(t.Obj()):
		return p.print(t.Underlying())
	default:
		name = qualifiedName(t.Obj())
	}
	var arguments []string
	for argument := range t.TypeArgs().Types() {
		arguments = append(arguments, p.print(argument))
	}
	if len(arguments) > 0 {
		name += "[" + strings.Join(arguments, ", ") + "]"
	}
	return name
}

func (p typePrinter) signature(s *types.Signature) string {
	list := func(tuple *types.Tuple, variadic bool) string {
		var items []string
		for variable := range tuple.Variables() {
			items = append(items, p.print(variable.Type()))
		}
		if last := len(items) - 1; variadic {
			items[last] = "..." + strings.TrimPrefix(items[last], "[]")
		}
		return "(" + strings.Join(items, ", ") + ")"
	}
	return strings.TrimSuffix(list(s.Params(), s.Variadic())+" "+list(s.Results(), false), " ()")
}

// methodSet writes an interface whole, since one more method breaks all that implement it.
// One that only its own package can implement may grow.
func (p typePrinter) methodSet(t *types.Interface) string {
	var methods []string
	for method := range t.Methods() {
		if !method.Exported() {
			return "interface with unexported methods"
		}
		methods = append(methods, method.Name()+p.signature(method.Signature()))
	}
	slices.Sort(methods)
	return "interface{" + strings.Join(methods, "; ") + "}"
}
