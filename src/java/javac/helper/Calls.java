import com.sun.tools.javac.code.Symbol.ClassSymbol;
import com.sun.tools.javac.code.Symbol.MethodSymbol;
import com.sun.tools.javac.code.Type;
import com.sun.tools.javac.code.Types;
import com.sun.tools.javac.tree.JCTree;
import com.sun.tools.javac.tree.JCTree.JCExpression;
import com.sun.tools.javac.tree.TreeInfo;
import java.util.ArrayList;
import java.util.IllegalFormatException;
import java.util.List;
import java.util.Locale;

/** Writes calls and `new`, with the overload that javac has chosen. */
final class Calls {
    private final Body body;

    Calls(Body body) {
        this.body = body;
    }

    Expressions.Typed call(JCTree.JCMethodInvocation tree) {
        Expressions expressions = body.expressions;
        if (!(TreeInfo.symbol(tree.meth) instanceof MethodSymbol found) || tree.meth.type == null) {
            throw body.untyped(tree.meth);
        }
        MethodSymbol method = (MethodSymbol) found.baseSymbol();
        JCExpression object = tree.meth instanceof JCTree.JCFieldAccess it ? it.selected : null;
        if (tree.meth instanceof JCTree.JCIdent name && !method.isConstructor()) {
            body.requireSure(name);
        }
        int number = chosen(method, tree, object == null ? body.owner.type : object.type, tree.args);
        if (method.isConstructor()) {
            List<Json> arguments = arguments(tree, tree.meth.type, tree.args, tree.varargsElement);
            return object != null ? expressions.unread(tree, tree.type, "an enclosing object for a superclass")
                : expressions.typed(tree, tree.type, Json.variant("Construct", number, arguments));
        }
        Expressions.Typed receiver = method.isStatic() ? null
            : object == null ? expressions.implicit(method, tree) : expressions.value(object);
        boolean isSuper = object != null && String.valueOf(TreeInfo.name(object)).equals("super");
        List<Json> arguments = arguments(tree, tree.meth.type, tree.args, tree.varargsElement);
        Json call = Json.list(number, receiver == null ? null : receiver.json(), !isSuper, arguments, format(method, tree));
        Expressions.Typed result = expressions.typed(tree, tree.type, Json.variant("Call", call));
        if (method.owner != body.world.compilation.symbols().arrayClass) {
            result = expressions.conversions.erased(result, method.getReturnType());
        }
        if (receiver != null && receiver.type().isRaw() && !tree.args.isEmpty()) {
            result = expressions.conversions.unchecked(result);
        }
        return method.isStatic() ? expressions.through(object, result) : result;
    }

    Expressions.Typed creation(JCTree.JCNewClass tree) {
        if (!(tree.constructor instanceof MethodSymbol constructor) || tree.constructorType == null) {
            throw body.untyped(tree);
        }
        if (tree.encl != null && !(tree.encl instanceof JCTree.JCIdent && tree.def == null)) {
            return body.expressions.unread(tree, tree.type, "`new` on an enclosing object that is no variable");
        }
        Expressions.Typed outer = tree.encl == null ? null : body.expressions.value(tree.encl);
        int number = chosen((MethodSymbol) constructor.baseSymbol(), tree, null, tree.args);
        List<Json> arguments = arguments(tree, tree.constructorType, tree.args, tree.varargsElement);
        List<Json> kept = body.surroundings.kept(tree, (ClassSymbol) constructor.owner, outer);
        Expressions.Typed made = body.expressions.typed(tree, tree.type, Json.variant("New", number, arguments, kept));
        if (outer != null) {
            Json checked = body.expressions.typed(tree, outer.type(), Json.variant("Present", outer.json())).json();
            made = body.expressions.typed(tree, tree.type, Json.variant("After", checked, made.json()));
        }
        return tree.type.isRaw() && !tree.args.isEmpty() ? body.expressions.conversions.unchecked(made) : made;
    }

    /** Its number, unless an error elsewhere could have changed the choice. */
    private int chosen(MethodSymbol method, JCTree at, Type searched, List<JCExpression> arguments) {
        World world = body.world;
        body.use(method, at);
        body.requireDecoded(method.name, at);
        body.require(world.errors.hiding(method));
        if (searched != null && world.types.erasure(searched).tsym instanceof ClassSymbol type && !isExact(method, arguments)) {
            body.require(world.errors.missingParent(type));
        }
        return world.methods.of(method);
    }

    /** Whether no other overload could fit these arguments better. */
    private boolean isExact(MethodSymbol method, List<JCExpression> arguments) {
        Types types = body.world.types;
        List<Type> taken = method.type.getParameterTypes();
        boolean isExact = taken.size() == arguments.size();
        for (int i = 0; isExact && i < taken.size(); i++) {
            Type given = arguments.get(i).type;
            isExact = given != null && types.isSameType(types.erasure(given), types.erasure(taken.get(i)));
        }
        return isExact;
    }

    /** A variable number of arguments is one array. */
    private List<Json> arguments(JCTree at, Type signature, List<JCExpression> trees, Type spread) {
        List<Type> taken = signature.getParameterTypes();
        int fixed = taken.size() - (spread == null ? 0 : 1);
        if (signature.isErroneous() || (spread == null ? trees.size() != fixed : trees.size() < fixed)) {
            throw body.untyped(at);
        }
        List<Json> written = new ArrayList<>();
        for (int i = 0; i < fixed; i++) {
            written.add(body.expressions.as(trees.get(i), taken.get(i)));
        }
        if (spread != null) {
            written.add(body.expressions.items(at, taken.get(fixed), trees.subList(fixed, trees.size())).json());
        }
        return written;
    }

    /** For `printf`, whether the JDK takes its format with arguments of these types; or null if that is not known. */
    private static Boolean format(MethodSymbol method, JCTree.JCMethodInvocation call) {
        if (!method.name.contentEquals("printf") || call.varargsElement == null
            || !(call.args.head.type.constValue() instanceof String format)) {
            return null;
        }
        List<Object> samples = new ArrayList<>();
        for (JCExpression argument : call.args.tail) {
            Object sample = switch (argument.type.tsym.getQualifiedName().toString()) {
                // No code point is negative, so `%c` fails on this one, as it may on others.
                case "byte", "short", "int", "java.lang.Integer" -> Integer.valueOf(-1);
                case "long", "java.lang.Long" -> Long.valueOf(-1);
                case "char", "java.lang.Character" -> Character.valueOf('c');
                case "boolean", "java.lang.Boolean" -> Boolean.TRUE;
                default -> "";
            };
            samples.add(sample);
        }
        try {
            String.format(Locale.ROOT, format, samples.toArray());
            return true;
        } catch (IllegalFormatException error) {
            // A null passes any conversion.
            boolean isSure = call.args.stream().allMatch(it -> it.type.isPrimitive() || it.type.constValue() != null);
            return isSure && !(error instanceof java.util.IllegalFormatCodePointException) ? false : null;
        }
    }
}
