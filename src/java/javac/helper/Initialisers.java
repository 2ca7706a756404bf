import com.sun.source.tree.Tree;
import com.sun.source.util.TreeScanner;
import com.sun.tools.javac.code.Flags;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.ClassSymbol;
import com.sun.tools.javac.code.Symbol.VarSymbol;
import com.sun.tools.javac.tree.JCTree;
import com.sun.tools.javac.tree.JCTree.JCExpression;
import com.sun.tools.javac.tree.TreeInfo;
import java.util.ArrayList;
import java.util.List;
import javax.lang.model.element.ElementKind;

/** Writes what gives the fields of a class their first values. */
final class Initialisers {
    private enum Reach { QUIET, MAY_THROW, ACTIVE }

    private final World world;

    Initialisers(World world) {
        this.world = world;
    }

    /** The static ones or the others, in the order of the text. */
    List<Json> of(JCTree.JCClassDecl type, boolean areStatic) {
        List<Json> parts = new ArrayList<>();
        for (JCTree member : type.defs) {
            if (member instanceof JCTree.JCBlock block && block.isStatic() == areStatic) {
                parts.add(Json.list(null, Reach.ACTIVE.name(), Body.of(world, type.sym, block, body -> body.statements.statement(block))));
            } else if (member instanceof JCTree.JCVariableDecl field && field.sym != null && field.init != null
                && field.sym.isStatic() == areStatic && !field.sym.isEnum() && !(areStatic && field.sym.getConstValue() != null)) {
                Json code = Body.of(world, type.sym, field, body -> assignment(body, field, field.sym,
                    body.expressions.as(field.init, field.sym.type)));
                parts.add(Json.list(world.fields.of(field.sym), reach(field.init, type.sym).name(), code));
            }
        }
        return parts;
    }

    /** The statement that stores a value in a field of this class or object. */
    static Json assignment(Body body, Tree at, VarSymbol field, Json value) {
        Json assign = Json.variant("Assign", read(body, at, field), value);
        return body.statements.madeUp(at, Json.variant("Effect", body.expressions.typed(at, field.type, assign).json()));
    }

    static Json read(Body body, Tree at, VarSymbol field) {
        int number = body.world.fields.of(field);
        Json kind = field.isStatic() ? Json.variant("Static", number)
            : Json.variant("Field", body.expressions.implicit(field, at).json(), number);
        return body.expressions.typed(at, field.type, kind).json();
    }

    /** What the value of a field could do, besides being that value. */
    private Reach reach(JCExpression value, ClassSymbol owner) {
        Reach[] most = {Reach.QUIET};
        new TreeScanner<Void, Void>() {
            @Override
            public Void scan(Tree tree, Void nothing) {
                if (tree instanceof JCExpression it && it.type != null && it.type.constValue() != null) {
                    return null;
                }
                Reach own = tree == null ? Reach.QUIET : step((JCTree) tree, owner);
                most[0] = own.compareTo(most[0]) > 0 ? own : most[0];
                return super.scan(tree, nothing);
            }
        }.scan(value instanceof JCTree.JCFunctionalExpression ? null : value, null);
        return most[0];
    }

    private Reach step(JCTree tree, ClassSymbol owner) {
        if (tree instanceof JCTree.JCNewClass made) {
            boolean isOwn = made.def != null || made.constructor == null || world.file(made.constructor) != null;
            boolean isPlain = String.valueOf(made.type).matches("java\\.(util|lang)\\.[A-Z].*") && made.args.stream().allMatch(this::isHarmless);
            return isOwn ? Reach.ACTIVE : isPlain ? Reach.QUIET : Reach.MAY_THROW;
        } else if (tree instanceof JCTree.JCNewArray made) {
            return made.dims.stream().allMatch(this::isHarmless) ? Reach.QUIET : Reach.MAY_THROW;
        } else if (tree instanceof JCTree.JCIdent || tree instanceof JCTree.JCFieldAccess) {
            Symbol symbol = TreeInfo.symbol(tree);
            if (symbol instanceof Symbol.TypeSymbol || symbol != null && symbol.getKind().isField() && world.file(symbol) == null) {
                return Reach.QUIET;
            }
            boolean isOwnField = symbol instanceof VarSymbol && symbol.isStatic() && symbol.owner == owner;
            return isOwnField ? Reach.QUIET : symbol != null && world.file(symbol) != null ? Reach.ACTIVE : Reach.MAY_THROW;
        }
        return switch (tree.getKind()) {
            case METHOD_INVOCATION, DIVIDE, REMAINDER, ARRAY_ACCESS, TYPE_CAST, ERRONEOUS -> Reach.MAY_THROW;
            case LAMBDA_EXPRESSION, MEMBER_REFERENCE, SWITCH_EXPRESSION -> Reach.ACTIVE;
            default -> tree.getKind().name().matches(".*(ASSIGNMENT|CREMENT)") ? Reach.ACTIVE : Reach.QUIET;
        };
    }

    /** Whether it is a length, a capacity or a source that no constructor of the JDK refuses. */
    private boolean isHarmless(JCExpression argument) {
        Object value = argument.type == null ? null : argument.type.constValue();
        return value instanceof Number number ? number.longValue() >= 0 : value != null || argument.toString().equals("System.in");
    }

    /** What a field is known to hold. One that is not final, or that a constructor is given, may hold anything. */
    Json known(VarSymbol field) {
        if ((field.flags() & Flags.FINAL) == 0 || field.isEnum()
            || !(world.trees.get(field) instanceof JCTree.JCVariableDecl declaration)) {
            return Json.variant("Any");
        }
        List<Json> values = new ArrayList<>();
        if (declaration.init != null) {
            values.add(known(declaration.init));
        } else {
            new TreeScanner<Void, Void>() {
                @Override
                public Void scan(Tree tree, Void nothing) {
                    if (tree instanceof JCTree.JCAssign assign && TreeInfo.symbol(assign.lhs) == field) {
                        values.add(known(assign.rhs));
                    }
                    return super.scan(tree, nothing);
                }
            }.scan(world.trees.get(field.owner), null);
        }
        return values.isEmpty() || values.contains(Json.variant("Any")) ? Json.variant("Any") : values.get(0);
    }

    private Json known(JCExpression value) {
        Json literal = value.type == null ? null : Expressions.literal(value.type.constValue());
        Symbol symbol = TreeInfo.symbol(value);
        if (literal != null) {
            return literal;
        } else if (symbol != null && symbol.getKind() == ElementKind.PARAMETER) {
            return Json.variant("Any");
        } else if (symbol instanceof VarSymbol constant && constant.isEnum()) {
            return Json.variant("Number", Declarations.ordinal(constant));
        } else if (value instanceof JCTree.JCNewClass made && made.type != null) {
            return Json.variant("Made", world.type(made.type));
        } else if (value instanceof JCTree.JCNewArray made && made.elems != null) {
            return Json.variant("Items", made.elems.stream().map(this::known).toList());
        } else if (value instanceof JCTree.JCNewArray made && made.dims.size() == 1) {
            Json length = known(made.dims.head);
            return length.equals(Json.variant("Any")) ? Json.variant("Made", world.type(made.type)) : Json.variant("Filled", length);
        }
        return Json.variant("Computed");
    }
}
