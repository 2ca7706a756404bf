import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.SourcePositions;
import com.sun.source.util.Trees;
import com.sun.tools.javac.api.BasicJavacTask;
import com.sun.tools.javac.code.Symtab;
import com.sun.tools.javac.code.Types;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.tools.Diagnostic;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;

/** One run of javac over some files. It parses and types them, and makes no class file. */
final class Compilation {
    private static final List<String> OPTIONS = List.of(
        "-proc:none", "-implicit:none", "-nowarn", "-Xlint:none", "-Xmaxerrs", "1000000",
        "--should-stop=ifError=FLOW", "-XDallowStringFolding=false");

    final JavacTask task;
    final Map<SourceFile, CompilationUnitTree> units = new LinkedHashMap<>();
    private final Map<SourceFile, List<Fault>> errors = new LinkedHashMap<>();
    private final SourcePositions positions;
    private boolean isParsed;

    Compilation(JavaCompiler compiler, JavaFileManager manager, List<SourceFile> files) throws IOException {
        task = (JavacTask) compiler.getTask(Writer.nullWriter(), manager, this::report, OPTIONS, null, files);
        positions = Trees.instance(task).getSourcePositions();
        int next = 0;
        for (CompilationUnitTree unit : task.parse()) {
            SourceFile file = files.get(next++);
            String packageName = unit.getPackageName() == null ? "" : unit.getPackageName().toString();
            units.put(file, unit);
            file.placeIn(packageName);
            for (Tree declaration : unit.getTypeDecls()) {
                if (declaration instanceof ClassTree type) {
                    file.classes.add((packageName.isEmpty() ? "" : packageName + ".") + type.getSimpleName());
                }
            }
        }
        isParsed = true;
    }

    private void report(Diagnostic<? extends JavaFileObject> error) {
        if (error.getKind() == Diagnostic.Kind.ERROR && error.getSource() instanceof SourceFile file) {
            long start = Math.max(error.getPosition(), 0);
            String message = error.getMessage(Locale.ROOT);
            Fault fault = new Fault(file, start, error.getEndPosition(), message, error.getCode(), !isParsed);
            errors.computeIfAbsent(file, key -> new ArrayList<>()).add(fault);
        }
    }

    List<Fault> errors(SourceFile file) {
        return errors.getOrDefault(file, List.of());
    }

    Types types() {
        return Types.instance(((BasicJavacTask) task).getContext());
    }

    Symtab symbols() {
        return Symtab.instance(((BasicJavacTask) task).getContext());
    }

    long start(SourceFile file, Tree tree) {
        return positions.getStartPosition(units.get(file), tree);
    }

    /** For a tree that javac has made up, it is the start. */
    long end(SourceFile file, Tree tree) {
        return Math.max(start(file, tree), positions.getEndPosition(units.get(file), tree));
    }

    Json span(SourceFile file, Tree tree) {
        return file.span(start(file, tree), end(file, tree));
    }

    boolean holds(Tree tree, Fault fault) {
        return tree != null && start(fault.file, tree) <= fault.start && fault.start < end(fault.file, tree);
    }
}
