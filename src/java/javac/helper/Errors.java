import com.sun.source.tree.AnnotationTree;
import com.sun.source.tree.ImportTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.TreeScanner;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.ClassSymbol;
import com.sun.tools.javac.tree.JCTree;
import com.sun.tools.javac.tree.JCTree.JCClassDecl;
import com.sun.tools.javac.tree.JCTree.JCMethodDecl;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Which code each error of javac's bears on. */
final class Errors {
    /** What looks like the head of a method. */
    private static final Pattern HEAD =
        Pattern.compile("(?<!\\b(?:return|new|else|throw|yield)|-)[\\w>\\]]\\s+([\\p{L}_$][\\p{L}\\d_$]*)\\s*\\(");

    private final World world;
    /** The first error in each member, and that in each class outside its members. */
    private final Map<Tree, Fault> inside = new HashMap<>();
    /** For a class, a supertype that is not there. */
    private final Map<Tree, Fault> parents = new HashMap<>();
    /** For each file, the names that an import fails to bring. */
    private final Map<SourceFile, Map<String, Fault>> imports = new HashMap<>();
    /** The names of the methods that the parser may have lost, each with the syntax errors that could hide one. */
    private final Map<String, List<Fault>> lost = new HashMap<>();

    Errors(World world) {
        this.world = world;
        world.compilation.units.forEach((file, unit) -> {
            for (Fault fault : world.compilation.errors(file)) {
                place(fault, unit.getImports(), unit.getTypeDecls());
            }
        });
    }

    private void place(Fault fault, List<? extends ImportTree> lines, List<? extends Tree> declarations) {
        for (ImportTree line : lines) {
            if (holds(line, fault) && line.getQualifiedIdentifier() instanceof MemberSelectTree name) {
                imports.computeIfAbsent(fault.file, key -> new HashMap<>()).putIfAbsent(name.getIdentifier().toString(), fault);
                return;
            }
        }
        for (Tree declaration : declarations) {
            if (holds(declaration, fault) && declaration instanceof JCClassDecl type) {
                inClass(fault, type);
                return;
            }
        }
        declarations.forEach(declaration -> inside.putIfAbsent(declaration, fault));
        mayHide(fault, fault.file.text);
    }

    private void inClass(Fault fault, JCClassDecl type) {
        if (fault.isMissingName() && (holds(type.extending, fault) || holdsAny(type.implementing, fault))) {
            parents.putIfAbsent(type, fault);
            return;
        }
        for (JCTree member : type.defs) {
            if (holds(member, fault) && member instanceof JCClassDecl nested) {
                inClass(fault, nested);
                return;
            }
            boolean isTwice = fault.code.startsWith("compiler.err.already.defined") && fault.start == member.pos;
            if (holds(member, fault) && !isTwice && !(member instanceof JCTree.JCErroneous)) {
                if (!isAside(fault, type, member)) {
                    inside.putIfAbsent(member, fault);
                }
                long start = world.compilation.start(fault.file, member instanceof JCMethodDecl method && method.body != null ? method.body : member);
                mayHide(fault, fault.file.text.substring((int) start, (int) world.compilation.end(fault.file, member)));
                return;
            }
        }
        if (!isAside(fault, type, type.mods)) {
            inside.putIfAbsent(type, fault);
            mayHide(fault, fault.file.text);
        }
    }

    /** Whether it only says that an annotation, a declared exception or an overridden method is not there. */
    private boolean isAside(Fault fault, JCClassDecl type, JCTree declaration) {
        if (fault.code.equals("compiler.err.method.does.not.override.superclass")) {
            return parents.containsKey(type);
        }
        boolean[] isAnnotation = {false};
        new TreeScanner<Void, Void>() {
            @Override
            public Void visitAnnotation(AnnotationTree annotation, Void nothing) {
                isAnnotation[0] |= holds(annotation, fault);
                return null;
            }
        }.scan(declaration, null);
        boolean isThrown = declaration instanceof JCMethodDecl method && holdsAny(method.thrown, fault);
        return fault.isMissingName() && (isAnnotation[0] || isThrown);
    }

    private void mayHide(Fault fault, String text) {
        for (Matcher head = HEAD.matcher(text); fault.isSyntax && head.find();) {
            lost.computeIfAbsent(head.group(1), key -> new ArrayList<>()).add(fault);
        }
    }

    private boolean holds(Tree tree, Fault fault) {
        return world.compilation.holds(tree, fault);
    }

    private boolean holdsAny(List<? extends Tree> trees, Fault fault) {
        return trees.stream().anyMatch(tree -> holds(tree, fault));
    }

    /** The error in a member or a class itself, or null. */
    Fault of(Tree declaration) {
        return inside.get(declaration);
    }

    /** Why a supertype of the class, at any height, is missing; or null. */
    Fault missingParent(ClassSymbol type) {
        return world.types.closure(type.type).stream().map(parent -> parents.get(world.trees.get(parent.tsym)))
            .filter(fault -> fault != null).findFirst().orElse(parents.get(world.trees.get(type)));
    }

    /** Why the import of this name fails, or null. */
    Fault imported(SourceFile file, String name) {
        return imports.getOrDefault(file, Map.of()).get(name);
    }

    /** A syntax error that could hide an overload or an override of the method, or null. */
    Fault hiding(Symbol method) {
        for (Fault fault : lost.getOrDefault(method.name.toString(), List.of())) {
            for (ClassSymbol type : world.files.keySet()) {
                if (type.isSubClass(method.owner, world.types) && fault.file.words().contains(type.name.toString())) {
                    return fault;
                }
            }
        }
        return null;
    }
}
