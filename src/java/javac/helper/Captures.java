import com.sun.source.tree.Tree;
import com.sun.source.util.TreeScanner;
import com.sun.tools.javac.code.Flags;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.ClassSymbol;
import com.sun.tools.javac.code.Symbol.VarSymbol;
import com.sun.tools.javac.code.Type;
import com.sun.tools.javac.tree.JCTree;
import com.sun.tools.javac.tree.JCTree.JCClassDecl;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** The fields in which an inner class keeps what it uses of its surroundings. One that uses nothing has none. */
final class Captures {
    private final World world;
    /** For each class, its field for each local variable, and under the enclosing class that for the enclosing object. */
    private final Map<Symbol, Map<Symbol, VarSymbol>> fields = new HashMap<>();
    private boolean hasGrown = true;

    Captures(World world) {
        this.world = world;
        // A class also needs what those need that it makes.
        while (hasGrown) {
            hasGrown = false;
            for (ClassSymbol type : world.files.keySet()) {
                if (type.hasOuterInstance() || type.isDirectlyOrIndirectlyLocal()) {
                    new Uses(type).scan(world.trees.get(type), null);
                }
            }
        }
    }

    Map<Symbol, VarSymbol> of(Symbol type) {
        return fields.getOrDefault(type, Map.of());
    }

    static ClassSymbol around(Symbol type) {
        return type.owner.enclClass();
    }

    private final class Uses extends TreeScanner<Void, Void> {
        private final ClassSymbol owner;
        private final Deque<ClassSymbol> inside = new ArrayDeque<>();
        private final Set<Symbol> declared = new HashSet<>();

        Uses(ClassSymbol owner) {
            this.owner = owner;
        }

        @Override
        public Void scan(Tree tree, Void nothing) {
            if (tree instanceof JCClassDecl type && type.sym != null) {
                if (!inside.isEmpty() && type.sym.isAnonymous()) {
                    made(type.sym.getSuperclass());
                }
                inside.push(type.sym);
                super.scan(tree, nothing);
                inside.pop();
                return null;
            } else if (tree instanceof JCTree.JCVariableDecl variable) {
                declared.add(variable.sym);
            } else if (tree instanceof JCTree.JCIdent name && name.sym != null) {
                named(name.sym.baseSymbol());
            } else if (tree instanceof JCTree.JCFieldAccess access && access.selected.type != null
                && (access.name.contentEquals("this") || access.name.contentEquals("super"))
                && !access.selected.type.isInterface() && !inside.contains(access.selected.type.tsym)) {
                enclosing();
            } else if (tree instanceof JCTree.JCNewClass creation && creation.encl == null) {
                made(creation.type);
            } else if (tree instanceof JCTree.JCMemberReference reference && reference.sym != null && reference.sym.isConstructor()) {
                made(reference.sym.owner.type);
            }
            return super.scan(tree, nothing);
        }

        private void named(Symbol symbol) {
            if (symbol instanceof VarSymbol variable && !(symbol.owner instanceof ClassSymbol)) {
                if (!declared.contains(variable) && variable.getConstValue() == null) {
                    keep(variable, variable.type, variable.name.toString());
                }
            } else if (!(symbol instanceof Symbol.TypeSymbol) && !symbol.isStatic() && !symbol.isConstructor()
                && inside.stream().noneMatch(type -> symbol.isMemberOf(type, world.types))) {
                enclosing();
            }
        }

        private void made(Type made) {
            for (Type type = made; type != null && type.tsym instanceof ClassSymbol each; type = each.getSuperclass()) {
                for (Symbol needed : of(each).keySet().toArray(new Symbol[0])) {
                    if (needed instanceof VarSymbol) {
                        named(needed);
                    } else if (inside.stream().noneMatch(own -> own.isSubClass(needed, world.types))) {
                        enclosing();
                    }
                }
            }
        }

        private void enclosing() {
            if (owner.hasOuterInstance()) {
                keep(around(owner), around(owner).type, "outer");
            }
        }

        private void keep(Symbol what, Type type, String name) {
            if (!of(owner).containsKey(what)) {
                VarSymbol field = new VarSymbol(Flags.SYNTHETIC, owner.name.table.fromString(name), world.types.erasure(type), owner);
                fields.computeIfAbsent(owner, key -> new LinkedHashMap<>()).put(what, field);
                hasGrown = true;
            }
        }
    }
}
