import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** Writes values as `oo2coq run` does. */
final class Values {
    /** For a value that `run` cannot be given, or that is too long to compare. */
    static final class Unwritable extends Exception {
        private static final long serialVersionUID = 1;
    }

    private static final int LONGEST = 200_000;
    private static final int DEEPEST = 400;

    /** Whether no object may be reached twice, as in an input. */
    private final boolean isTree;
    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());

    Values(boolean isTree) {
        this.isTree = isTree;
    }

    static <T extends AccessibleObject> T open(T member) {
        member.setAccessible(true);
        return member;
    }

    static boolean isOwn(Class<?> type) {
        return type != null && !type.getModule().isNamed();
    }

    /** Those of its objects, inherited ones first. */
    static List<Field> fields(Class<?> type) {
        List<Field> all = isOwn(type.getSuperclass()) ? fields(type.getSuperclass()) : new ArrayList<>();
        for (Field field : type.getDeclaredFields()) {
            if (!Modifier.isStatic(field.getModifiers())) {
                all.add(open(field));
            }
        }
        return all;
    }

    String text(Object value) throws Unwritable, IllegalAccessException {
        StringBuilder out = new StringBuilder();
        write(value, out, 0);
        return out.toString();
    }

    private void write(Object value, StringBuilder out, int depth) throws Unwritable, IllegalAccessException {
        if (out.length() > LONGEST || depth > DEEPEST || value instanceof Double || value instanceof Float) {
            throw new Unwritable();
        } else if (value == null || value instanceof Number && !isOwn(value.getClass()) || value instanceof Boolean) {
            out.append(value);
        } else if (value instanceof Character || value instanceof String) {
            quote(value.toString(), value instanceof String ? '"' : '\'', out);
        } else if (value instanceof Enum<?> constant) {
            out.append(constant.ordinal());
        } else if (isTree && !seen.add(value)) {
            throw new Unwritable();
        } else {
            boolean isObject = isOwn(value.getClass()) && !value.getClass().isArray();
            out.append(isObject ? value.getClass().getSimpleName() + "(" : "[");
            String between = "";
            for (Object part : parts(value)) {
                write(part, out.append(between), depth + 1);
                between = ", ";
            }
            out.append(isObject ? ")" : "]");
        }
    }

    private List<?> parts(Object value) throws Unwritable, IllegalAccessException {
        List<Object> parts = new ArrayList<>();
        if (value.getClass().isArray() && Array.getLength(value) < LONGEST) {
            for (int i = 0; i < Array.getLength(value); i++) {
                parts.add(Array.get(value, i));
            }
        } else if (isOwn(value.getClass()) && !value.getClass().isArray() && !value.getClass().isHidden()
            && !value.getClass().isAnonymousClass()) {
            for (Field field : fields(value.getClass())) {
                parts.add(field.get(value));
            }
        } else if (value instanceof List<?> list && (!isTree || value instanceof ArrayList)) {
            return list;
        } else {
            throw new Unwritable();
        }
        return parts;
    }

    private static void quote(String text, char mark, StringBuilder out) {
        out.append(mark);
        for (char c : text.toCharArray()) {
            int escape = "\n\t\r\b\f\\".indexOf(c);
            out.append(escape >= 0 ? "\\" + "ntrbf\\".charAt(escape) : c == mark ? "\\" + c
                : c < ' ' || c > '~' ? String.format("\\u%04x", (int) c) : String.valueOf(c));
        }
        out.append(mark);
    }
}
