import com.sun.source.tree.Tree;
import com.sun.tools.javac.code.Type;
import com.sun.tools.javac.code.TypeTag;
import com.sun.tools.javac.code.Types;

/** Spells out each conversion that Java makes without a word. */
final class Conversions {
    private final Body body;

    Conversions(Body body) {
        this.body = body;
    }

    private Expressions.Typed around(String tag, Expressions.Typed inner, Type type) {
        return body.expressions.typed(inner.tree(), type, Json.variant(tag, inner.json()));
    }

    /** The value where one of the type `to` is needed, or is asked for by a cast. */
    Expressions.Typed convert(Expressions.Typed value, Type to) {
        Types types = body.world.types;
        Type from = value.type();
        if (from.isPrimitive() && to.isPrimitive()) {
            return from.getTag() == to.getTag() ? value : around("Convert", value, to);
        }
        if (from.isPrimitive()) {
            Type inside = types.unboxedType(to).isPrimitive() ? types.unboxedType(to) : from;
            return around("Box", convert(value, inside), types.boxedClass(inside).type);
        }
        if (to.isPrimitive()) {
            Type inside = types.unboxedType(from).isPrimitive() ? types.unboxedType(from) : to;
            return convert(around("Unbox", convert(value, types.boxedClass(inside).type), inside), to);
        }
        if (from.hasTag(TypeTag.BOT)) {
            return value;
        }
        Expressions.Typed result = value;
        boolean areArrays = types.isArray(types.erasure(from)) && types.isArray(types.erasure(to));
        if (areArrays && !types.isSameType(types.erasure(from), types.erasure(to)) || from.isRaw() && to.isParameterized()) {
            result = unchecked(result);
        }
        boolean fits = types.isSubtype(from, types.erasure(to)) || types.isSubtype(types.erasure(from), types.erasure(to));
        return fits ? result : around("Cast", result, to);
    }

    Expressions.Typed cast(Expressions.Typed value, Type to) {
        Types types = body.world.types;
        Expressions.Typed result = convert(value, to);
        boolean isChecked = to.isPrimitive() || value.type().isPrimitive() || types.isSubtype(value.type(), to)
            || types.isReifiable(to) && !to.isCompound();
        return isChecked ? result : around("Unchecked", result, to);
    }

    /** Marks a step after which a variable or an array may get what its type does not allow. */
    Expressions.Typed unchecked(Expressions.Typed value) {
        return around("Unchecked", value, value.type());
    }

    /** What comes out of a generic declaration gets a cast, if its erased type is wider. */
    Expressions.Typed erased(Expressions.Typed value, Type declared) {
        Types types = body.world.types;
        boolean fits = declared.isPrimitiveOrVoid() || types.isSubtype(types.erasure(declared), types.erasure(value.type()));
        return fits ? value : around("Erased", value, value.type());
    }

    /** The item at hand in a loop over `all`, as a value of the loop's variable. */
    Json item(Type all, Type variable, Tree at) {
        Types types = body.world.types;
        Type upper = types.cvarUpperBound(all);
        Type object = body.world.compilation.symbols().objectType;
        Type iterable = types.asSuper(types.capture(upper), body.world.compilation.symbols().iterableType.tsym);
        boolean isTyped = iterable != null && iterable.isParameterized();
        Type item = types.isArray(upper) ? types.elemtype(upper) : isTyped ? iterable.getTypeArguments().head : object;
        Expressions.Typed current = body.expressions.typed(at, item, Json.variant("Current"));
        return convert(types.isArray(upper) ? current : erased(current, object), variable).json();
    }
}
