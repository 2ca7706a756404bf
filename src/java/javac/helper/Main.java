import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.TreeScanner;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/**
 * Has javac type some files, and writes the typed tree that tree.rs describes. No code of theirs runs.
 *
 * <p>The arguments name the request and the reply. A request has fields with a zero byte between them:
 * the name of the wanted method or nothing, the class path, the first number of each table, and for each file its path, its first byte and its text.
 */
final class Main {
    private static final long STACK_BYTES = 512L << 20;
    /** A file whose tree is deeper is left out, since javac could run out of stack or time on it. */
    private static final int NESTING = 30_000;

    private final JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    private final StandardJavaFileManager manager = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8);
    private final List<Json> worlds = new ArrayList<>();
    /** For each file that does not parse, its first error. */
    private final List<Json> broken = new ArrayList<>();
    private final int first;

    private Main(String classPath, int first) throws IOException {
        this.first = first;
        List<File> entries = new ArrayList<>();
        for (String entry : classPath.isEmpty() ? new String[0] : classPath.split(File.pathSeparator)) {
            entries.add(new File(entry));
        }
        manager.setLocation(StandardLocation.CLASS_PATH, entries);
        manager.setLocation(StandardLocation.SOURCE_PATH, List.of());
        // A plugin on the class path would start by itself.
        manager.setLocation(StandardLocation.ANNOTATION_PROCESSOR_PATH, List.of());
    }

    public static void main(String[] paths) {
        Runnable work = () -> {
            try {
                String[] request = Files.readString(Path.of(paths[0])).split("\0", -1);
                List<SourceFile> files = new ArrayList<>();
                for (int i = 3; i + 2 < request.length; i += 3) {
                    files.add(new SourceFile(files.size(), request[i], Integer.parseInt(request[i + 1]), request[i + 2]));
                }
                Json reply = new Main(request[1], Integer.parseInt(request[2])).read(files, request[0]);
                Files.write(Path.of(paths[1]), reply.text().getBytes(StandardCharsets.UTF_8));
            } catch (IOException | RuntimeException | Error error) {
                error.printStackTrace();
                System.exit(1);
            }
        };
        new Thread(null, work, "javac", STACK_BYTES).start();
    }

    private Json read(List<SourceFile> files, String wanted) throws IOException {
        Compilation whole = parse(files);
        Set<SourceFile> asked = new HashSet<>();
        List<SourceFile> usable = new ArrayList<>();
        for (SourceFile file : whole == null ? List.<SourceFile>of() : whole.units.keySet()) {
            Outline outline = new Outline();
            outline.scan(whole.units.get(file), null);
            if (outline.isTooDeep) {
                tooDeep(file);
                continue;
            }
            usable.add(file);
            whole.errors(file).stream().findFirst().ifPresent(error -> broken.add(Fault.json(error)));
            if (outline.methods.contains(wanted)) {
                asked.add(file);
            }
        }
        Duplicates duplicates = new Duplicates(usable);
        for (List<SourceFile> group : duplicates.groups()) {
            if (asked.isEmpty() || group.stream().anyMatch(asked::contains)) {
                boolean isWhole = group.size() == whole.units.size();
                type(isWhole ? whole : parse(duplicates.withNeighbours(group)), group, duplicates);
            }
        }
        return Json.list(worlds, broken);
    }

    /** Without the files on which the parser runs out of stack. It is null if none is left. */
    private Compilation parse(List<SourceFile> files) throws IOException {
        try {
            return files.isEmpty() ? null : new Compilation(compiler, manager, files);
        } catch (IllegalStateException | StackOverflowError error) {
            if (files.size() == 1) {
                tooDeep(files.get(0));
                return null;
            }
            List<SourceFile> others = new ArrayList<>();
            for (SourceFile file : files) {
                if (parse(List.of(file)) != null) {
                    others.add(file);
                }
            }
            return others.isEmpty() ? null : new Compilation(compiler, manager, others);
        }
    }

    private void tooDeep(SourceFile file) {
        broken.add(Fault.json(new Fault(file, 0, 0, "the file is nested too deeply: the limit is " + NESTING + " levels")));
    }

    /** A failure of javac itself costs this group alone. */
    private void type(Compilation compilation, List<SourceFile> own, Duplicates duplicates) throws IOException {
        try {
            compilation.task.analyze();
        } catch (IllegalStateException error) {
            List<SourceFile> parsed = new ArrayList<>(compilation.units.keySet());
            // Its recovery from a syntax error is the usual cause.
            if (parsed.removeIf(file -> compilation.errors(file).stream().anyMatch(fault -> fault.isSyntax))) {
                if (!parsed.isEmpty()) {
                    type(parse(parsed), own, duplicates);
                }
            } else {
                own.forEach(file -> broken.add(Fault.json(new Fault(file, 0, 0, "javac fails: " + error.getCause()))));
            }
            return;
        }
        worlds.add(new Declarations(new World(compilation, duplicates, first)).write(new HashSet<>(own)));
    }

    /** The names of a file's methods, and its depth. */
    private static final class Outline extends TreeScanner<Void, Void> {
        final Set<String> methods = new HashSet<>();
        boolean isTooDeep;
        private int depth;

        @Override
        public Void scan(Tree tree, Void nothing) {
            if (tree instanceof MethodTree method) {
                methods.add(method.getName().toString());
            }
            isTooDeep |= depth > NESTING;
            depth++;
            if (!isTooDeep) {
                super.scan(tree, nothing);
            }
            depth--;
            return null;
        }
    }
}
