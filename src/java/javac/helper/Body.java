import com.sun.source.tree.Tree;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.ClassSymbol;
import com.sun.tools.javac.code.Symbol.VarSymbol;
import com.sun.tools.javac.code.Type;
import com.sun.tools.javac.tree.JCTree;
import com.sun.tools.javac.tree.JCTree.JCVariableDecl;
import com.sun.tools.javac.tree.TreeInfo;
import com.sun.source.util.TreeScanner;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/** One method or initialiser on its way out: its variables, its labels, and the files that it rests on. */
final class Body {
    /** The most levels of statements and expressions. */
    private static final int NESTING = 500;

    final World world;
    final ClassSymbol owner;
    final SourceFile file;
    final World.Numbers<Symbol> locals = new World.Numbers<>(0);
    final Set<Symbol> assigned = new HashSet<>();
    final World.Numbers<Tree> labels = new World.Numbers<>(0);
    final Expressions expressions = new Expressions(this);
    final Statements statements = new Statements(this);
    final Functions functions = new Functions(this);
    final Surroundings surroundings = new Surroundings(this);
    /** The type of what it returns. */
    Type result;
    private final Set<Integer> uses = new TreeSet<>();
    private final Set<Symbol> seen = new HashSet<>();
    private int depth;

    private Body(World world, ClassSymbol owner) {
        this.world = world;
        this.owner = owner;
        file = world.file(owner);
    }

    /** The code that `write` gives for a declaration, or the fault that bears on it. */
    static Json of(World world, ClassSymbol owner, JCTree declaration, Function<Body, Json> write) {
        Body body = new Body(world, owner);
        try {
            body.require(world.errors.of(declaration));
            body.use(owner, declaration);
            Json statement = write.apply(body);
            List<Json> locals = new ArrayList<>();
            for (Symbol local : body.locals.all) {
                locals.add(Json.list(local.name.toString(), world.type(local.type), body.assigned.contains(local)));
            }
            return Json.variant("Ok", Json.list(locals, statement, new ArrayList<>(body.uses)));
        } catch (Fault fault) {
            return Json.variant("Err", Fault.json(fault));
        }
    }

    void require(Fault fault) {
        if (fault != null) {
            throw fault;
        }
    }

    Fault fault(Tree at, String message) {
        return new Fault(file, world.compilation.start(file, at), world.compilation.end(file, at), message);
    }

    Json span(Tree tree) {
        return world.compilation.span(file, tree);
    }

    void enter(Tree tree) {
        if (++depth > NESTING) {
            throw fault(tree, "the method is nested too deeply: the limit is " + NESTING + " levels");
        }
    }

    void leave() {
        depth--;
    }

    int declare(JCVariableDecl variable) {
        if (variable.sym == null) {
            throw untyped(variable);
        }
        use(variable.sym.type, variable);
        requireDecoded(variable.name, variable);
        return locals.of(variable.sym);
    }

    void requireDecoded(CharSequence text, Tree at) {
        if (text.toString().indexOf(SourceFile.UNDECODED) >= 0) {
            throw fault(at, "these bytes are not UTF-8: the file has another encoding; save it as UTF-8");
        }
    }

    /** For what javac has no type for, although it reports no error there. */
    Fault untyped(Tree at) {
        Symbol symbol = TreeInfo.symbol((JCTree) at);
        Fault cause = symbol == null ? null : world.errors.of(world.trees.get(symbol));
        cause = cause != null ? cause : world.errors.missingParent(owner);
        List<Fault> others = world.compilation.errors(file);
        return cause != null ? cause : !others.isEmpty() ? others.get(0) : fault(at, "javac finds no type for this");
    }

    void use(Type type, Tree at) {
        if (type == null || type.isErroneous()) {
            throw untyped(at);
        }
        if (type instanceof Type.ArrayType array) {
            use(array.elemtype, at);
        } else if (type.tsym instanceof ClassSymbol) {
            use(type.tsym, at);
            type.getTypeArguments().forEach(argument -> use(argument, at));
        }
    }

    /** Notes that the code rests on this declaration, which has to be the one that it means. */
    void use(Symbol symbol, Tree at) {
        use(file, symbol, at);
    }

    private void use(SourceFile from, Symbol symbol, Tree at) {
        SourceFile home = world.file(symbol);
        if (home == null || !seen.add(symbol)) {
            return;
        }
        uses.add(home.number);
        String name = symbol.outermostClass().getQualifiedName().toString();
        List<SourceFile> rivals = world.duplicates.declaring(name);
        if (rivals.size() > 1 && world.duplicates.meant(from, name) != home) {
            SourceFile other = rivals.get(rivals.get(0) == home ? 1 : 0);
            throw fault(at, "the class `" + name + "` is declared twice, in " + home.path + " and in " + other.path);
        }
        if (symbol instanceof ClassSymbol type) {
            require(world.errors.of(world.trees.get(type)));
            world.types.directSupertypes(type.type).forEach(parent -> use(home, parent.tsym, at));
        }
        if (symbol.owner instanceof ClassSymbol outer) {
            use(from, outer, at);
        }
        if (symbol instanceof VarSymbol field && field.getConstValue() != null) {
            require(world.errors.of(world.trees.get(field)));
            useAllIn(home, world.trees.get(field), at);
        }
    }

    /** For a constant expression, which is written as its value. */
    void useAllIn(SourceFile from, Tree constant, Tree at) {
        new TreeScanner<Void, Void>() {
            @Override
            public Void scan(Tree tree, Void nothing) {
                Symbol symbol = tree == null ? null : TreeInfo.symbol((JCTree) tree);
                if (symbol != null && !(symbol instanceof Symbol.PackageSymbol)) {
                    if (tree instanceof JCTree.JCIdent name && from == file) {
                        requireSure(name);
                    }
                    use(from, symbol, at);
                }
                return super.scan(tree, nothing);
            }
        }.scan(constant, null);
    }

    /** A failed import or a missing supertype could give a simple name another meaning. */
    void requireSure(JCTree.JCIdent name) {
        if (name.sym == null || !(name.sym.owner instanceof ClassSymbol holder) || name.sym instanceof ClassSymbol) {
            return;
        }
        for (Symbol around = owner; around != null; around = around.owner.enclClass()) {
            if (around.isSubClass(holder, world.types)) {
                return;
            }
            require(world.errors.missingParent((ClassSymbol) around));
        }
        require(world.errors.imported(file, name.name.toString()));
    }
}
