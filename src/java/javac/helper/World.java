import com.sun.source.tree.Tree;
import com.sun.source.util.TreeScanner;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.ClassSymbol;
import com.sun.tools.javac.code.Symbol.MethodSymbol;
import com.sun.tools.javac.code.Symbol.VarSymbol;
import com.sun.tools.javac.code.Type;
import com.sun.tools.javac.code.Types;
import com.sun.tools.javac.tree.JCTree;
import com.sun.tools.javac.tree.JCTree.JCClassDecl;
import com.sun.tools.javac.tree.JCTree.JCMethodDecl;
import com.sun.tools.javac.tree.JCTree.JCVariableDecl;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The declarations of one compilation, and the numbers by which the typed tree refers to them. */
final class World {
    /** Gives each thing the next number when it is first asked for. */
    static final class Numbers<T> {
        final List<T> all = new ArrayList<>();
        private final Map<T, Integer> numbers = new HashMap<>();
        private final int first;

        Numbers(int first) {
            this.first = first;
        }

        int of(T thing) {
            Integer number = numbers.putIfAbsent(thing, all.size());
            if (number == null) {
                all.add(thing);
            }
            return first + (number == null ? all.size() - 1 : number);
        }

        boolean has(T thing) {
            return numbers.containsKey(thing);
        }
    }

    final Compilation compilation;
    final Duplicates duplicates;
    final Types types;
    final Numbers<ClassSymbol> classes;
    final Numbers<MethodSymbol> methods;
    final Numbers<VarSymbol> fields;
    final Numbers<Json> shapes;
    final Numbers<JCTree> functions;
    /** The classes of the given files, in order, each with its file. */
    final Map<ClassSymbol, SourceFile> files = new LinkedHashMap<>();
    /** Where those classes and their members are declared. */
    final Map<Symbol, JCTree> trees = new HashMap<>();
    /** For each interface, a lambda or a method reference that implements it. */
    final Map<Symbol, Json> lambdas = new HashMap<>();
    final Errors errors;
    final Captures captures;

    /** Each kind of thing is numbered from `first`. */
    World(Compilation compilation, Duplicates duplicates, int first) {
        classes = new Numbers<>(first);
        methods = new Numbers<>(first);
        fields = new Numbers<>(first);
        shapes = new Numbers<>(first);
        functions = new Numbers<>(first);
        this.compilation = compilation;
        this.duplicates = duplicates;
        types = compilation.types();
        compilation.units.forEach((file, unit) -> new Collector(file).scan(unit, null));
        errors = new Errors(this);
        captures = new Captures(this);
    }

    /** It is null for what the JDK or the class path declares. */
    SourceFile file(Symbol symbol) {
        return files.get(symbol.enclClass());
    }

    /** The name in a declaration. */
    Json name(Symbol symbol) {
        JCTree tree = trees.get(symbol);
        if (tree == null) {
            return file(symbol) == null ? null : name(symbol.enclClass());
        }
        SourceFile file = file(symbol);
        String name = (symbol.isConstructor() ? symbol.owner : symbol).name.toString();
        int start = Math.max(tree.pos, file.text.indexOf(name, tree.pos));
        return file.span(start, start + name.length());
    }

    int type(Type type) {
        return shapes.of(shape(type));
    }

    private Json shape(Type type) {
        if (type == null || type.isErroneous()) {
            return Json.variant("Missing");
        }
        return switch (type.getKind()) {
            case BOOLEAN, BYTE, SHORT, CHAR, INT, LONG -> Json.variant("Primitive", type.tsym.name.toString());
            case FLOAT, DOUBLE -> Json.variant("Floating");
            case NULL -> Json.variant("Null");
            case ARRAY -> Json.variant("Array", type(types.elemtype(type)));
            case WILDCARD -> shape(types.wildUpperBound(type));
            case TYPEVAR -> variable(type);
            case DECLARED, INTERSECTION, UNION -> declared(type.isCompound() ? types.erasure(type) : type);
            default -> Json.variant("Void");
        };
    }

    /** A variable of a class has its position there. Any other is just its bound. */
    private Json variable(Type type) {
        Type bound = types.erasure(type);
        int position = type.tsym.owner instanceof ClassSymbol owner ? owner.getTypeParameters().indexOf(type.tsym) : -1;
        return position < 0 ? shape(bound) : Json.variant("Variable", position, type(bound));
    }

    private Json declared(Type type) {
        List<Integer> arguments = new ArrayList<>();
        type.getTypeArguments().forEach(argument -> arguments.add(type(argument)));
        return Json.variant("Class", classes.of((ClassSymbol) type.tsym), arguments);
    }

    private final class Collector extends TreeScanner<Void, Void> {
        private final SourceFile file;

        Collector(SourceFile file) {
            this.file = file;
        }

        @Override
        public Void scan(Tree tree, Void nothing) {
            if (tree instanceof JCClassDecl type) {
                if (type.sym == null || type.sym.type.isErroneous() || trees.putIfAbsent(type.sym, type) != null) {
                    return null;
                }
                files.put(type.sym, file);
                for (JCTree member : type.defs) {
                    if (member instanceof JCMethodDecl method && method.sym != null) {
                        trees.putIfAbsent(method.sym, method);
                    } else if (member instanceof JCVariableDecl field && field.sym != null) {
                        trees.putIfAbsent(field.sym, field);
                    }
                }
            } else if (tree instanceof JCTree.JCFunctionalExpression function && function.type != null) {
                for (Type target : types.closure(function.type)) {
                    lambdas.putIfAbsent(target.tsym, compilation.span(file, tree));
                }
            }
            return super.scan(tree, nothing);
        }
    }
}
