import com.sun.source.tree.Tree;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.ClassSymbol;
import com.sun.tools.javac.code.Symbol.VarSymbol;
import com.sun.tools.javac.code.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Writes the way from some code to its own object, to an enclosing one, or to a variable of an enclosing method. */
final class Surroundings {
    private final Body body;

    Surroundings(Body body) {
        this.body = body;
    }

    Expressions.Typed self(Tree at, Type type) {
        body.functions.usesThis();
        return body.expressions.typed(at, type, Json.variant("This"));
    }

    /** The innermost object whose class passes the test. */
    Expressions.Typed enclosing(Tree at, Predicate<ClassSymbol> isMeant) {
        Expressions.Typed object = self(at, body.owner.type);
        for (ClassSymbol type = body.owner; !isMeant.test(type); type = Captures.around(type)) {
            VarSymbol field = body.world.captures.of(type).get(Captures.around(type));
            if (field == null) {
                return body.expressions.unread(at, body.owner.type, "this use of an enclosing object");
            }
            object = read(at, object, field);
        }
        return object;
    }

    Expressions.Typed local(Tree at, Type type, Symbol variable) {
        if (body.locals.has(variable)) {
            body.functions.uses(body.locals.of(variable));
            return body.expressions.typed(at, type, Json.variant("Local", body.locals.of(variable)));
        }
        VarSymbol field = body.world.captures.of(body.owner).get(variable);
        return field == null ? body.expressions.unread(at, type, "this use of a variable of the enclosing method")
            : body.expressions.typed(at, type, Json.variant("Same", read(at, self(at, body.owner.type), field).json()));
    }

    private Expressions.Typed read(Tree at, Expressions.Typed object, VarSymbol field) {
        return body.expressions.typed(at, field.type, Json.variant("Field", object.json(), body.world.fields.of(field)));
    }

    /** What a new object of the class keeps, field by field. `outer` is the enclosing object if the text gives one. */
    List<Json> kept(Tree at, ClassSymbol made, Expressions.Typed outer) {
        List<Json> values = new ArrayList<>();
        for (Type above = made.type; above.tsym instanceof ClassSymbol type; above = type.getSuperclass()) {
            body.world.captures.of(type).forEach((what, field) -> {
                Expressions.Typed value;
                if (what instanceof VarSymbol) {
                    value = local(at, what.type, what);
                } else if (what != Captures.around(made)) {
                    value = body.expressions.unread(at, what.type, "a subclass of another class's inner class");
                } else {
                    boolean isMember = made.owner instanceof ClassSymbol;
                    value = outer != null ? outer : enclosing(at, own -> isMember ? made.isMemberOf(own, body.world.types) : own == what);
                }
                values.add(Json.list(body.world.fields.of(field), value.json()));
            });
        }
        return values;
    }
}
