import com.sun.source.tree.Tree;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.VarSymbol;
import com.sun.tools.javac.code.Type;
import com.sun.tools.javac.code.TypeTag;
import com.sun.tools.javac.tree.JCTree;
import com.sun.tools.javac.tree.JCTree.JCExpression;
import com.sun.tools.javac.tree.TreeInfo;
import java.util.ArrayList;
import java.util.List;

/** Writes expressions, with each constant as its value and each name as its declaration. */
final class Expressions {
    record Typed(Tree tree, Type type, Json json) { }

    final Conversions conversions;
    private final Calls calls;
    private final Body body;

    Expressions(Body body) {
        this.body = body;
        conversions = new Conversions(body);
        calls = new Calls(body);
    }

    Typed typed(Tree at, Type type, Json kind) {
        body.use(type, at);
        return new Typed(at, type, Json.list(body.span(at), body.world.type(type), kind));
    }

    Typed unread(Tree at, Type type, String what) {
        return typed(at, type, Json.variant("Unread", what));
    }

    Json as(JCExpression tree, Type type) {
        return conversions.convert(value(tree), type).json();
    }

    Json truth(JCExpression tree) {
        return as(tree, body.world.compilation.symbols().booleanType);
    }

    Typed value(JCExpression tree) {
        body.use(tree.type, tree);
        body.enter(tree);
        Typed written = tree.type.constValue() != null ? constant(tree) : byKind(tree);
        body.leave();
        return written;
    }

    private Typed constant(JCExpression tree) {
        body.useAllIn(body.file, tree, tree);
        Object value = tree.type.constValue();
        if (tree.type.hasTag(TypeTag.CHAR) || value instanceof String) {
            body.requireDecoded(tree.type.stringValue(), tree);
        }
        Json kind = literal(value);
        return typed(tree, tree.type, kind == null ? Json.variant("Floating") : kind);
    }

    /** It is null for floating point. javac keeps a boolean or a char as an integer. */
    static Json literal(Object value) {
        if (value instanceof String text) {
            return Json.variant("Text", text.chars().boxed().toList());
        }
        return value instanceof Integer || value instanceof Long ? Json.variant("Number", value) : null;
    }

    private Typed byKind(JCExpression tree) {
        Type type = tree.type;
        if (tree instanceof JCTree.JCParens it) {
            return value(it.expr);
        } else if (tree instanceof JCTree.JCLiteral) {
            return typed(tree, type, Json.variant("Null"));
        } else if (tree instanceof JCTree.JCIdent || tree instanceof JCTree.JCFieldAccess) {
            Typed variable = variable(tree);
            return TreeInfo.symbol(tree) instanceof VarSymbol field && body.world.trees.containsKey(field)
                ? conversions.erased(variable, field.type) : variable;
        } else if (tree instanceof JCTree.JCArrayAccess it) {
            return typed(tree, type, Json.variant("Item", value(it.indexed).json(), integer(it.index)));
        } else if (tree instanceof JCTree.JCUnary it) {
            return unary(it);
        } else if (tree instanceof JCTree.JCBinary it) {
            return binary(it, it.getKind().name(), value(it.lhs), value(it.rhs));
        } else if (tree instanceof JCTree.JCAssign it) {
            Typed target = target(it.lhs);
            return typed(tree, type, Json.variant("Assign", target.json(), as(it.rhs, target.type())));
        } else if (tree instanceof JCTree.JCAssignOp it) {
            return update(it, it.getKind().name().replace("_ASSIGNMENT", ""), it.lhs, value(it.rhs), false);
        } else if (tree instanceof JCTree.JCConditional it) {
            return typed(tree, type, Json.variant("Choice", truth(it.cond), as(it.truepart, type), as(it.falsepart, type)));
        } else if (tree instanceof JCTree.JCTypeCast it) {
            return typed(tree, type, Json.variant("Same", conversions.cast(value(it.expr), it.clazz.type).json()));
        } else if (tree instanceof JCTree.JCInstanceOf it) {
            return instanceTest(it);
        } else if (tree instanceof JCTree.JCMethodInvocation it) {
            return calls.call(it);
        } else if (tree instanceof JCTree.JCNewClass it) {
            return calls.creation(it);
        } else if (tree instanceof JCTree.JCNewArray it) {
            return array(it);
        } else if (tree instanceof JCTree.JCSwitchExpression it) {
            return typed(tree, type, Json.variant("Switch", body.statements.cases(it, it.selector, it.cases)));
        } else if (tree instanceof JCTree.JCLambda it) {
            return body.functions.lambda(it);
        } else if (tree instanceof JCTree.JCMemberReference it) {
            return body.functions.reference(it);
        }
        throw body.untyped(tree);
    }

    private Json integer(JCExpression tree) {
        return as(tree, body.world.compilation.symbols().intType);
    }

    /** The object whose member a simple name means. */
    Typed implicit(Symbol member, Tree at) {
        return body.surroundings.enclosing(at, type -> member.isMemberOf(type, body.world.types));
    }

    /** Whether it names a class, and is no value. */
    boolean isClass(JCExpression tree) {
        Symbol symbol = TreeInfo.symbol(tree);
        if (symbol instanceof Symbol.TypeSymbol) {
            body.useAllIn(body.file, tree, tree);
        }
        return symbol instanceof Symbol.TypeSymbol;
    }

    /** A static member through an object, which is evaluated and dropped. */
    Typed through(JCExpression qualifier, Typed member) {
        return qualifier == null || isClass(qualifier) ? member
            : typed(member.tree(), member.type(), Json.variant("After", value(qualifier).json(), member.json()));
    }

    private Typed variable(JCExpression tree) {
        JCExpression object = tree instanceof JCTree.JCFieldAccess it ? it.selected : null;
        if (!(TreeInfo.symbol(tree) instanceof VarSymbol found)) {
            throw body.untyped(tree);
        }
        VarSymbol symbol = (VarSymbol) found.baseSymbol();
        String name = symbol.name.toString();
        body.requireDecoded(name, tree);
        if (name.equals("this") || name.equals("super")) {
            Symbol outer = object == null ? body.owner : object.type.tsym;
            return outer == body.owner || name.equals("super") && outer.isInterface()
                ? body.surroundings.self(tree, tree.type) : body.surroundings.enclosing(tree, type -> type == outer);
        } else if (name.equals("class")) {
            return unread(tree, tree.type, "reflection");
        } else if (symbol == body.world.compilation.symbols().lengthVar) {
            return typed(tree, tree.type, Json.variant("Length", value(object).json()));
        } else if (!symbol.getKind().isField()) {
            return body.surroundings.local(tree, tree.type, symbol);
        }
        if (tree instanceof JCTree.JCIdent simple) {
            body.requireSure(simple);
        }
        body.use(symbol, tree);
        int field = body.world.fields.of(symbol);
        if (symbol.isStatic()) {
            return through(object, typed(tree, tree.type, Json.variant("Static", field)));
        }
        Typed holder = object == null ? implicit(symbol, tree) : value(object);
        Typed read = typed(tree, tree.type, Json.variant("Field", holder.json(), field));
        return holder.type().isRaw() ? conversions.unchecked(read) : read;
    }

    /** A variable that is assigned, which no cast surrounds. */
    private Typed target(JCExpression written) {
        JCExpression tree = TreeInfo.skipParens(written);
        body.assigned.add(TreeInfo.symbol(tree));
        return tree instanceof JCTree.JCArrayAccess ? value(tree) : variable(tree);
    }

    private Typed unary(JCTree.JCUnary tree) {
        String kind = tree.getKind().name();
        if (kind.endsWith("CREMENT")) {
            Typed one = typed(tree, body.world.compilation.symbols().intType, Json.variant("Number", 1));
            return update(tree, kind.endsWith("INCREMENT") ? "PLUS" : "MINUS", tree.arg, one, kind.startsWith("POSTFIX"));
        }
        return typed(tree, tree.type, Json.variant("Unary", kind, as(tree.arg, tree.type)));
    }

    /** With the operands converted as the operator that javac has chosen takes them. */
    private Typed binary(JCTree.JCOperatorExpression tree, String kind, Typed left, Typed right) {
        if (tree.operator == null || tree.operator.type.isErroneous()) {
            throw body.untyped(tree);
        }
        Type result = promoted(tree.operator.type.getReturnType());
        List<Type> taken = tree.operator.type.getParameterTypes();
        if (!result.isPrimitive()) {
            return typed(tree, result, Json.variant("Join", left.json(), right.json()));
        }
        Json first = conversions.convert(left, promoted(taken.get(0))).json();
        Json second = conversions.convert(right, promoted(taken.get(taken.size() - 1))).json();
        return typed(tree, result, Json.variant("Binary", kind, first, second));
    }

    /** javac types `++` on a narrow variable by that variable, though it adds as an int. */
    private Type promoted(Type type) {
        return type.getTag().isStrictSubRangeOf(TypeTag.INT) ? body.world.compilation.symbols().intType : type;
    }

    private Typed update(JCTree.JCOperatorExpression tree, String kind, JCExpression written, Typed by, boolean isPostfix) {
        Typed target = target(written);
        Typed result = binary(tree, kind, typed(written, target.type(), Json.variant("Current")), by);
        Json stored = conversions.convert(result, target.type()).json();
        return typed(tree, tree.type, Json.variant("Update", target.json(), stored, isPostfix));
    }

    private Typed instanceTest(JCTree.JCInstanceOf tree) {
        JCTree.JCVariableDecl bound = tree.pattern instanceof JCTree.JCBindingPattern it ? it.var : null;
        if (bound == null && tree.pattern instanceof JCTree.JCPattern) {
            return unread(tree, tree.type, "a record pattern");
        }
        Type tested = bound == null ? tree.pattern.type : bound.sym.type;
        body.use(tested, tree);
        Json subject = value(tree.expr).json();
        return typed(tree, tree.type, Json.variant("Is", subject, body.world.type(tested), bound == null ? null : body.declare(bound)));
    }

    private Typed array(JCTree.JCNewArray tree) {
        if (tree.elems != null) {
            return items(tree, tree.type, tree.elems);
        }
        List<Json> lengths = new ArrayList<>();
        tree.dims.forEach(length -> lengths.add(integer(length)));
        return typed(tree, tree.type, Json.variant("Filled", lengths));
    }

    Typed items(Tree at, Type array, List<JCExpression> trees) {
        List<Json> items = new ArrayList<>();
        trees.forEach(item -> items.add(as(item, body.world.types.elemtype(array))));
        return typed(at, array, Json.variant("Items", items));
    }
}
