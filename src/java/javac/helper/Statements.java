import com.sun.source.tree.CaseTree;
import com.sun.source.tree.Tree;
import com.sun.tools.javac.code.Symbol.VarSymbol;
import com.sun.tools.javac.code.Type;
import com.sun.tools.javac.tree.JCTree;
import com.sun.tools.javac.tree.JCTree.JCCase;
import com.sun.tools.javac.tree.JCTree.JCExpression;
import com.sun.tools.javac.tree.JCTree.JCStatement;
import com.sun.tools.javac.tree.TreeInfo;
import java.util.ArrayList;
import java.util.List;

/** Writes statements. Each jump names the label of its target. */
final class Statements {
    private final Body body;

    Statements(Body body) {
        this.body = body;
    }

    Json statement(JCStatement tree) {
        if (tree == null) {
            return null;
        }
        body.enter(tree);
        Json kind = kind(tree);
        body.leave();
        Compilation compilation = body.world.compilation;
        JCTree rest = afterHead(tree);
        long end = rest == null ? compilation.end(body.file, tree) : compilation.start(body.file, rest);
        return Json.list(body.file.span(compilation.start(body.file, tree), end), kind);
    }

    /** A statement that is not in the text, at the place of some tree. */
    Json madeUp(Tree at, Json kind) {
        return Json.list(body.span(at), kind);
    }

    private static JCTree afterHead(JCStatement tree) {
        return tree instanceof JCTree.JCIf it ? it.thenpart
            : tree instanceof JCTree.JCWhileLoop it ? it.body
            : tree instanceof JCTree.JCForLoop it ? it.body
            : tree instanceof JCTree.JCEnhancedForLoop it ? it.body
            : null;
    }

    private List<Json> all(List<? extends JCStatement> trees) {
        List<Json> written = new ArrayList<>();
        trees.forEach(tree -> written.add(statement(tree)));
        return written;
    }

    private Json kind(JCStatement tree) {
        Expressions expressions = body.expressions;
        if (tree instanceof JCTree.JCBlock it) {
            return Json.variant("Block", all(it.stats));
        } else if (tree instanceof JCTree.JCExpressionStatement it) {
            return Json.variant("Effect", expressions.value(it.expr).json());
        } else if (tree instanceof JCTree.JCVariableDecl it) {
            int local = body.declare(it);
            return Json.variant("Declare", local, it.init == null ? null : expressions.as(it.init, it.sym.type));
        } else if (tree instanceof JCTree.JCIf it) {
            return Json.variant("If", expressions.truth(it.cond), statement(it.thenpart), statement(it.elsepart));
        } else if (tree instanceof JCTree.JCWhileLoop it) {
            return loop(it, it.cond, it.body, List.of());
        } else if (tree instanceof JCTree.JCDoWhileLoop it) {
            return Json.variant("Repeat", label(it), statement(it.body), expressions.truth(it.cond));
        } else if (tree instanceof JCTree.JCForLoop it) {
            List<Json> first = all(it.init);
            first.add(Json.list(headOf(it), loop(it, it.cond, it.body, it.step)));
            return Json.variant("Block", first);
        } else if (tree instanceof JCTree.JCEnhancedForLoop it) {
            return each(it);
        } else if (tree instanceof JCTree.JCLabeledStatement it) {
            Json inner = statement(it.body);
            return target(it) == it ? Json.variant("Labelled", label(it), inner) : Json.variant("Block", List.of(inner));
        } else if (tree instanceof JCTree.JCSwitch it) {
            return Json.variant("Switch", cases(it, it.selector, it.cases));
        } else if (tree instanceof JCTree.JCBreak it) {
            return Json.variant("Break", label(it.target));
        } else if (tree instanceof JCTree.JCContinue it) {
            return Json.variant("Continue", label(it.target));
        } else if (tree instanceof JCTree.JCYield it) {
            return Json.variant("Yield", label(it.target), expressions.as(it.value, it.target.type));
        } else if (tree instanceof JCTree.JCReturn it) {
            return Json.variant("Return", Json.of(it.expr == null ? null : expressions.as(it.expr, body.result)));
        } else if (tree instanceof JCTree.JCThrow it) {
            return Json.variant("Throw", expressions.value(it.expr).json());
        } else if (tree instanceof JCTree.JCTry it) {
            return it.resources.isEmpty() ? attempt(it) : Json.variant("Unread", "`try` with resources");
        } else if (tree instanceof JCTree.JCSynchronized it) {
            Json lock = expressions.typed(it.lock, it.lock.type, Json.variant("Present", expressions.value(it.lock).json())).json();
            return Json.variant("Block", List.of(madeUp(it.lock, Json.variant("Effect", lock)), statement(it.body)));
        }
        return switch (tree.getKind()) {
            case EMPTY_STATEMENT, ASSERT, CLASS, INTERFACE, ENUM, RECORD -> Json.variant("Block", List.of());
            default -> throw body.untyped(tree);
        };
    }

    private Json attempt(JCTree.JCTry tree) {
        Json tried = statement(tree.body);
        List<Json> handlers = new ArrayList<>();
        for (JCTree.JCCatch handler : tree.catchers) {
            List<Integer> caught = new ArrayList<>();
            for (JCExpression type : handler.param.vartype instanceof JCTree.JCTypeUnion union ? union.alternatives : List.of(handler.param.vartype)) {
                body.use(type.type, type);
                caught.add(body.world.type(type.type));
            }
            handlers.add(Json.list(caught, body.declare(handler.param), statement(handler.body)));
        }
        return Json.variant("Try", tried, handlers, statement(tree.finalizer));
    }

    private Json headOf(JCTree.JCForLoop loop) {
        Compilation compilation = body.world.compilation;
        return body.file.span(compilation.start(body.file, loop), compilation.start(body.file, loop.body));
    }

    /** A label on a loop is that of the loop. */
    private static JCTree target(JCTree tree) {
        JCTree inner = tree;
        while (inner instanceof JCTree.JCLabeledStatement labelled) {
            inner = labelled.body;
        }
        return switch (inner.getKind()) {
            case WHILE_LOOP, DO_WHILE_LOOP, FOR_LOOP, ENHANCED_FOR_LOOP -> inner;
            default -> tree;
        };
    }

    private int label(JCTree tree) {
        return body.labels.of(target(tree));
    }

    private Json loop(JCTree tree, JCExpression guard, JCStatement inner, List<? extends JCStatement> update) {
        Json test = guard == null ? null : body.expressions.truth(guard);
        return Json.variant("While", label(tree), test, statement(inner), all(update));
    }

    private Json each(JCTree.JCEnhancedForLoop loop) {
        Expressions.Typed all = body.expressions.value(loop.expr);
        Json item = body.expressions.conversions.item(all.type(), loop.var.sym.type, loop.var);
        return Json.variant("Each", label(loop), body.declare(loop.var), all.json(), item, statement(loop.body));
    }

    Json cases(JCTree tree, JCExpression selector, List<JCCase> cases) {
        Expressions.Typed given = body.expressions.value(selector);
        Type unboxed = body.world.types.unboxedType(given.type());
        Expressions.Typed subject = unboxed.isPrimitive() ? body.expressions.conversions.convert(given, unboxed) : given;
        List<Json> groups = new ArrayList<>();
        for (JCCase group : cases) {
            List<Json> constants = new ArrayList<>();
            group.getExpressions().forEach(constant -> constants.add(constant(constant, subject.type())));
            long defaults = group.labels.stream().filter(it -> it.getKind().name().startsWith("DEFAULT")).count();
            if (constants.size() + defaults < group.labels.size()) {
                constants.add(body.expressions.unread(group, subject.type(), "a pattern in a `switch`").json());
                groups.add(Json.list(constants, false, List.of()));
                continue;
            }
            List<Json> statements = all(group.stats);
            if (group.getCaseKind() == CaseTree.CaseKind.RULE && tree instanceof JCStatement) {
                statements.add(madeUp(group, Json.variant("Break", label(tree))));
            }
            groups.add(Json.list(constants, defaults > 0, statements));
        }
        return Json.list(label(tree), subject.json(), groups);
    }

    private Json constant(JCExpression constant, Type subject) {
        if (TreeInfo.symbol(constant) instanceof VarSymbol named && named.isEnum()) {
            return body.expressions.typed(constant, subject, Json.variant("Number", Declarations.ordinal(named))).json();
        }
        return body.expressions.value(constant).json();
    }
}
