import com.sun.source.tree.BlockTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.DoWhileLoopTree;
import com.sun.source.tree.EnhancedForLoopTree;
import com.sun.source.tree.ForLoopTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.StatementTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.WhileLoopTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.SourcePositions;
import com.sun.source.util.TreeScanner;
import com.sun.source.util.Trees;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/** Some files, compiled with a tick of the meter in each round and each call. */
final class Metered {
    private static final JavaCompiler COMPILER = ToolProvider.getSystemJavaCompiler();
    private static final JavaFileManager FILES = COMPILER.getStandardFileManager(null, null, StandardCharsets.UTF_8);
    private static final List<String> OPTIONS = List.of("-proc:none", "-nowarn");
    /** A class in a package cannot name the meter, so each file gets a class that passes the tick on. */
    private static final String RELAY = "\nfinal class %s { static Runnable meter; static void tick() { meter.run(); }"
        + " @java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME) @interface At { String value(); } }";

    /** It is empty if the files do not compile. */
    final Map<String, ByteArrayOutputStream> classes = new TreeMap<>();

    Metered(List<String> paths) throws IOException {
        List<JavaFileObject> sources = new ArrayList<>();
        for (String path : paths) {
            String text = new String(Files.readAllBytes(Path.of(path)), StandardCharsets.UTF_8);
            sources.add(source(ticking(text, "Relay$" + sources.size(), sources.size())));
        }
        JavaFileManager memory = new ForwardingJavaFileManager<JavaFileManager>(FILES) {
            @Override
            public JavaFileObject getJavaFileForOutput(Location place, String name, JavaFileObject.Kind kind, FileObject from) {
                return new SimpleJavaFileObject(URI.create("class:/out"), kind) {
                    @Override
                    public OutputStream openOutputStream() {
                        return classes.computeIfAbsent(name, key -> new ByteArrayOutputStream());
                    }
                };
            }
        };
        if (!COMPILER.getTask(Writer.nullWriter(), memory, error -> { }, OPTIONS, null, sources).call()) {
            classes.clear();
        }
    }

    /** Each class anew, and not yet initialised. */
    List<Class<?>> load() throws ReflectiveOperationException {
        ClassLoader loader = new ClassLoader(ClassLoader.getPlatformClassLoader()) {
            @Override
            protected Class<?> findClass(String name) throws ClassNotFoundException {
                if (!classes.containsKey(name)) {
                    throw new ClassNotFoundException(name);
                }
                return defineClass(name, classes.get(name).toByteArray(), 0, classes.get(name).size());
            }
        };
        List<Class<?>> loaded = new ArrayList<>();
        for (String name : classes.keySet()) {
            Class<?> type = Class.forName(name, false, loader);
            if (name.matches("(.*\\.)?Relay\\$\\d+")) {
                Values.open(type.getDeclaredField("meter")).set(null, (Runnable) Meter::tick);
            } else if (!name.contains("Relay$")) {
                loaded.add(type);
            }
        }
        return loaded;
    }

    private static JavaFileObject source(String text) {
        return new SimpleJavaFileObject(URI.create("source:/" + Math.abs(text.hashCode()) + "/Source.java"), JavaFileObject.Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean ignoreEncodingErrors) {
                return text;
            }

            @Override
            public boolean isNameCompatible(String simpleName, Kind kind) {
                return !simpleName.endsWith("-info");
            }
        };
    }

    /** Each method is also marked with the number of its file and the line of its name. */
    private static String ticking(String text, String relay, int file) throws IOException {
        JavacTask task = (JavacTask) COMPILER.getTask(Writer.nullWriter(), FILES, error -> { }, OPTIONS, null, List.of(source(text)));
        CompilationUnitTree unit = task.parse().iterator().next();
        SourcePositions positions = Trees.instance(task).getSourcePositions();
        TreeMap<Long, String> added = new TreeMap<>();
        new TreeScanner<Void, Void>() {
            @Override
            public Void scan(Tree tree, Void nothing) {
                StatementTree body = tree instanceof WhileLoopTree it ? it.getStatement()
                    : tree instanceof DoWhileLoopTree it ? it.getStatement()
                    : tree instanceof ForLoopTree it ? it.getStatement()
                    : tree instanceof EnhancedForLoopTree it ? it.getStatement() : null;
                if (body != null) {
                    added.merge(positions.getStartPosition(unit, body), "{ " + relay + ".tick(); ", String::concat);
                    added.merge(positions.getEndPosition(unit, body), " }", String::concat);
                } else if (tree instanceof MethodTree method && method.getBody() != null) {
                    mark(method, method.getBody());
                }
                return super.scan(tree, nothing);
            }

            private void mark(MethodTree method, BlockTree body) {
                long start = positions.getStartPosition(unit, method);
                Matcher name = Pattern.compile(Pattern.quote(method.getName().toString()) + "\\s*\\(").matcher(text);
                long line = name.find((int) start) ? unit.getLineMap().getLineNumber(name.start()) : 0;
                added.merge(start, "@" + relay + ".At(\"" + file + ":" + line + "\") ", String::concat);
                StatementTree first = body.getStatements().isEmpty() ? null : body.getStatements().get(0);
                boolean isChained = String.valueOf(first).matches("(?s)(this|super)\\(.*");
                long at = isChained ? positions.getEndPosition(unit, first) : positions.getStartPosition(unit, body) + 1;
                added.merge(at, relay + ".tick();", String::concat);
            }
        }.scan(unit, null);
        StringBuilder out = new StringBuilder(text);
        added.descendingMap().forEach((at, more) -> out.insert(Math.max(at.intValue(), 0), more));
        return out + String.format(RELAY, relay);
    }
}
