import com.sun.tools.javac.code.Symbol.ClassSymbol;
import com.sun.tools.javac.code.Symbol.MethodSymbol;
import com.sun.tools.javac.code.Symbol.VarSymbol;
import com.sun.tools.javac.code.Type;
import com.sun.tools.javac.code.TypeTag;
import com.sun.tools.javac.tree.JCTree;
import com.sun.tools.javac.tree.JCTree.JCMemberReference;
import com.sun.tools.javac.tree.JCTree.JCMemberReference.ReferenceKind;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/** Writes lambdas, and each method reference as the lambda that it stands for. */
final class Functions {
    /** One that is being written, with what it has been seen to use of its surroundings. */
    private static final class Open {
        final Set<Integer> captured = new TreeSet<>();
        int firstOwn;
        boolean usesThis;
    }

    private final Body body;
    private final Deque<Open> open = new ArrayDeque<>();

    Functions(Body body) {
        this.body = body;
    }

    void usesThis() {
        open.forEach(function -> function.usesThis = true);
    }

    void uses(int local) {
        open.stream().filter(function -> local < function.firstOwn).forEach(function -> function.captured.add(local));
    }

    Expressions.Typed lambda(JCTree.JCLambda tree) {
        return function(tree, null, parameters -> {
            tree.params.forEach(parameter -> parameters.add(body.declare(parameter)));
            return tree.body instanceof JCTree.JCExpression value ? yielding(body.expressions.value(value))
                : body.statements.statement((JCTree.JCStatement) tree.body);
        });
    }

    Expressions.Typed reference(JCMemberReference tree) {
        if (!(tree.sym instanceof MethodSymbol method) || tree.kind == null || tree.referentType == null) {
            throw body.untyped(tree);
        }
        if (tree.varargsElement != null) {
            return body.expressions.unread(tree, tree.type, "a reference to a method with a variable number of arguments");
        }
        Json object = tree.kind == ReferenceKind.BOUND ? body.expressions.value(tree.expr).json() : null;
        VarSymbol bound = object == null ? null : variable(tree.expr.type);
        return function(tree, object == null ? null : Json.list(body.locals.of(bound), object), parameters -> {
            List<Expressions.Typed> given = new ArrayList<>();
            for (Type type : tree.getDescriptorType(body.world.types).getParameterTypes()) {
                VarSymbol parameter = variable(type);
                parameters.add(body.locals.of(parameter));
                given.add(body.surroundings.local(tree, type, parameter));
            }
            Expressions.Typed receiver = switch (tree.kind) {
                case BOUND -> body.surroundings.local(tree, bound.type, bound);
                case UNBOUND -> given.remove(0);
                case SUPER -> body.expressions.value(tree.expr);
                default -> null;
            };
            return yielding(invoked(tree, (MethodSymbol) method.baseSymbol(), receiver, given));
        });
    }

    private VarSymbol variable(Type type) {
        return new VarSymbol(0, body.owner.name.table.fromString("argument"), type, body.owner);
    }

    private Expressions.Typed invoked(JCMemberReference tree, MethodSymbol method, Expressions.Typed receiver, List<Expressions.Typed> given) {
        Expressions expressions = body.expressions;
        List<Json> arguments = new ArrayList<>();
        for (Type taken : tree.referentType.getParameterTypes()) {
            arguments.add(expressions.conversions.convert(given.get(arguments.size()), taken).json());
        }
        if (tree.kind == ReferenceKind.ARRAY_CTOR) {
            return expressions.typed(tree, tree.expr.type, Json.variant("Filled", arguments));
        }
        body.use(method, tree);
        body.require(body.world.errors.hiding(method));
        int number = body.world.methods.of(method);
        if (method.isConstructor()) {
            List<Json> kept = body.surroundings.kept(tree, (ClassSymbol) method.owner, null);
            return expressions.typed(tree, tree.expr.type, Json.variant("New", number, arguments, kept));
        }
        Json call = Json.list(number, receiver == null ? null : receiver.json(), tree.kind != ReferenceKind.SUPER, arguments, null);
        return expressions.typed(tree, tree.referentType.getReturnType(), Json.variant("Call", call));
    }

    private Json yielding(Expressions.Typed value) {
        return body.statements.madeUp(value.tree(), body.result.hasTag(TypeTag.VOID) ? Json.variant("Effect", value.json())
            : Json.variant("Return", body.expressions.conversions.convert(value, body.result).json()));
    }

    /** `write` lists the parameters, and yields the statement. */
    private Expressions.Typed function(JCTree.JCFunctionalExpression tree, Json bound, Function<List<Integer>, Json> write) {
        if (tree.target == null || tree.target.isErroneous()) {
            throw body.untyped(tree);
        }
        Open own = new Open();
        own.firstOwn = body.locals.all.size();
        open.push(own);
        Type outer = body.result;
        body.result = tree.getDescriptorType(body.world.types).getReturnType();
        List<Integer> parameters = new ArrayList<>();
        Json statement = write.apply(parameters);
        int result = body.world.type(body.result);
        body.result = outer;
        open.pop();
        String method = body.world.types.findDescriptorSymbol(tree.target.tsym).name.toString();
        return body.expressions.typed(tree, tree.type, Json.variant("Lambda", Json.list(body.world.functions.of(tree),
            body.world.classes.of((ClassSymbol) body.world.types.erasure(tree.target).tsym), method, bound,
            new ArrayList<>(own.captured), own.usesThis, parameters, result, statement)));
    }
}
