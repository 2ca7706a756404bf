import java.util.Arrays;
import java.util.List;

/** A piece of JSON, in the shapes that serde reads: a list for a struct, and a tag for a variant. */
record Json(String text) {
    /** From null, a boolean, a number, a string, a list of these, or a piece that is finished. */
    static Json of(Object value) {
        StringBuilder out = new StringBuilder();
        write(value, out);
        return new Json(out.toString());
    }

    static Json list(Object... items) {
        return of(Arrays.asList(items));
    }

    static Json variant(String tag, Object... fields) {
        if (fields.length == 0) {
            return of(tag);
        }
        Json content = fields.length == 1 ? of(fields[0]) : list(fields);
        return new Json("{\"" + tag + "\":" + content.text + "}");
    }

    private static void write(Object value, StringBuilder out) {
        if (value instanceof Json piece) {
            out.append(piece.text);
        } else if (value instanceof String text) {
            quote(text, out);
        } else if (value instanceof List<?> items) {
            out.append('[');
            for (int i = 0; i < items.size(); i++) {
                write(items.get(i), out.append(i > 0 ? "," : ""));
            }
            out.append(']');
        } else {
            out.append(value);
        }
    }

    private static void quote(String text, StringBuilder out) {
        out.append('"');
        for (char c : text.toCharArray()) {
            if (c < ' ' || c == '"' || c == '\\') {
                out.append("\\u").append(Integer.toHexString(0x10000 + c).substring(1));
            } else {
                out.append(c);
            }
        }
        out.append('"');
    }
}
