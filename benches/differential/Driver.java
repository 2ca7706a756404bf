import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.annotation.Annotation;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Runs methods on seeded inputs. Its arguments are the request, the reply, and the number of inputs.
 *
 * <p>A line of the request has a number, a method's name, its line, its file, and the files that it reaches.
 * A line of the reply has that number, how the run ends, its time, and the values before and after it.
 */
final class Driver {
    private Driver() { }

    public static void main(String[] words) throws IOException {
        System.setOut(new PrintStream(OutputStream.nullOutputStream()));
        System.setIn(InputStream.nullInputStream());
        List<String> rows = new ArrayList<>();
        List<String> compiled = null;
        Metered metered = null;
        for (String line : Files.readAllLines(Path.of(words[0]))) {
            String[] parts = line.split("\t");
            List<String> files = Stream.of(parts).skip(3).distinct().toList();
            metered = files.equals(compiled) ? metered : new Metered(files);
            compiled = files;
            for (int seed = 0; seed < Integer.parseInt(words[2]); seed++) {
                try {
                    rows.add(parts[0] + "\t" + run(metered.load(), parts[1].replaceAll("^.*?\\.|/.*", ""), parts[2], seed));
                } catch (ReflectiveOperationException | Values.Unwritable | IllegalArgumentException | LinkageError | VirtualMachineError skipped) {
                    // The input could not be made, or the run had no room.
                    continue;
                }
            }
        }
        Files.write(Path.of(words[1]), rows);
    }

    private static Method find(List<Class<?>> classes, String name, String line) throws NoSuchMethodException {
        for (Class<?> type : classes) {
            for (Method method : type.getDeclaredMethods()) {
                for (Annotation mark : method.getName().equals(name) && !method.isBridge() ? method.getAnnotations() : new Annotation[0]) {
                    if (mark.toString().contains("\"0:" + line + "\"")) {
                        return Values.open(method);
                    }
                }
            }
        }
        throw new NoSuchMethodException(name);
    }

    private static String run(List<Class<?>> classes, String name, String line, int seed) throws ReflectiveOperationException, Values.Unwritable {
        Method method = find(classes, name, line);
        boolean isStatic = Modifier.isStatic(method.getModifiers());
        // A `main` starts before any class is initialised, and any other method after all are.
        boolean isMain = isStatic && name.equals("main");
        Meter.time = 0;
        for (Class<?> type : isMain ? List.<Class<?>>of() : classes) {
            Class.forName(type.getName(), true, type.getClassLoader());
        }
        Inputs inputs = new Inputs(seed, classes);
        Class<?> owner = method.getDeclaringClass();
        Object self = isStatic ? null : owner.isEnum() ? inputs.of(owner, 0) : inputs.object(owner, 0);
        if (!isStatic && (self == null || overrides(self.getClass(), method))) {
            throw new Values.Unwritable();
        }
        Object[] arguments = inputs.all(method.getGenericParameterTypes(), 0);
        List<Object> given = new ArrayList<>(isStatic ? List.of() : List.of(self));
        given.addAll(Arrays.asList(arguments));
        String before = written(given, isMain ? List.of() : classes, true);
        String end = "finishes";
        String after = "";
        Meter.time = -1;
        try {
            Object result = method.invoke(self, arguments);
            after = written(given, isMain ? List.of(owner) : classes, false) + pair("result", result, new Values(false), false);
        } catch (InvocationTargetException | ExceptionInInitializerError thrown) {
            if (Meter.time <= Meter.LIMIT && thrown.getCause() instanceof VirtualMachineError error) {
                throw error;
            }
            end = "throws";
        }
        return (Meter.time > Meter.LIMIT ? "goes on" : end) + "\t" + Math.max(Meter.time, 0) + before + "\t=>" + after;
    }

    /** Whether a call of the method would run another on an object of this class. */
    private static boolean overrides(Class<?> type, Method method) {
        return type != method.getDeclaringClass() && Values.isOwn(type) && (overrides(type.getSuperclass(), method)
            || Stream.of(type.getDeclaredMethods()).anyMatch(it -> it.getName().equals(method.getName())));
    }

    private static String written(List<Object> given, List<Class<?>> classes, boolean isInput) throws IllegalAccessException, Values.Unwritable {
        Values values = new Values(isInput);
        StringBuilder out = new StringBuilder();
        for (int i = 0; i < given.size(); i++) {
            out.append(pair(String.valueOf(i), given.get(i), values, isInput));
        }
        for (Class<?> type : classes) {
            out.append(isInput ? "\t" + type.getSimpleName() + "_initialised=true" : "");
            for (Field field : type.getDeclaredFields()) {
                if (Modifier.isStatic(field.getModifiers()) && !field.isSynthetic() && !field.isEnumConstant()) {
                    out.append(pair(type.getSimpleName() + "_" + field.getName(), Values.open(field).get(null), values, isInput));
                }
            }
        }
        return out.toString();
    }

    /** An output that cannot be written is not compared. */
    private static String pair(String key, Object value, Values values, boolean isInput) throws IllegalAccessException, Values.Unwritable {
        try {
            return "\t" + key + "=" + values.text(value);
        } catch (Values.Unwritable unwritable) {
            if (isInput) {
                throw unwritable;
            }
            return "";
        }
    }
}
