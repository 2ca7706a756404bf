package models;

import static models.Core.*;

import java.util.Objects;
import java.util.stream.IntStream;

/** What a string and a builder have in common. As the type of a parameter, it stands for CharSequence too. */
abstract class Chars implements Bare {
    char[] units() { return as(this); }
    int length() { return units().length; }
    boolean isEmpty() { return units().length == 0; }
    char charAt(int at) { return units()[at]; }
    String substring(int from) { return substring(from, length()); }
    String substring(int from, int to) { return Text.of(made(slice(units(), from, to))); }
    String subSequence(int from, int to) { return substring(from, to); }
    int indexOf(String part) { return indexOf(part, 0); }
    int indexOf(String part, int from) { return search(as(part), Arithmetic.min(from, length()), 1); }
    int lastIndexOf(String part) { return search(as(part), length(), -1); }
    IntStream chars() { return as(new Ints(Pipeline.over((Object[]) as(this)), length())); }

    int compareTo(Any other) {
        char[] a = units(), b = as(other);
        if (!exact()) {
            charge(a.length);
            return any();
        }
        asInJdk();
        for (int i = 0; i < a.length && i < b.length; i++) {
            if (a[i] != b[i]) {
                return a[i] - b[i];
            }
        }
        return a.length - b.length;
    }

    boolean standsAt(char[] part, int at) {
        if (at < 0 || at + part.length > length()) {
            return false;
        } else if (!exact()) {
            charge(part.length);
            return either();
        }
        int same = 0;
        asInJdk();
        while (same < part.length && charAt(at + same) == part[same]) {
            same++;
        }
        return same == part.length;
    }

    /** The first place at which the part stands, in steps from `from`. */
    int search(char[] part, long from, int step) {
        present(part);
        if (!exact()) {
            for (int i = 0; i < length(); i++) {
                charge(part.length);
            }
            int found = between(-1, length());
            assume(found < 0 || found + part.length <= length() && (step < 0 || found >= from));
            return found;
        }
        asInJdk();
        for (int at = as(step > 0 ? Arithmetic.max(from, 0) : Arithmetic.min(from, length())); 0 <= at && at <= length(); at += step) {
            if (standsAt(part, at)) {
                return at;
            }
        }
        return -1;
    }
}

@Models({String.class, CharSequence.class})
final class Text extends Chars {
    Text(char[] units) { }

    /** The array is new, and nothing changes it any more. */
    static String of(char[] units) { return as(new Text(units)); }

    /** Any text of at most this length. */
    static String unknown(long most) { return ofLength(between(0, most)); }

    /** Of a literal that is too long to follow, the version for bounds keeps the length. */
    static String lengthy(String literal, int length) { return exact() ? literal : ofLength(length); }

    private static String ofLength(int length) {
        char[] units = {};
        for (int left = length; left > 0; left--) {
            append(units, any() % 65536);
        }
        return of(units);
    }

    static String create() { return ""; }
    static String create(Chars other) { return other.substring(0); }
    static String create(char[] units) { return of(copied(units)); }
    static String create(char[] units, int from, int count) { return of(made(slice(units, from, from + count))); }
    static String valueOf(char[] units) { return create(units); }
    static String valueOf(char[] units, int from, int count) { return create(units, from, count); }
    static String copyValueOf(char[] units) { return create(units); }
    static String valueOf(char unit) { return of(new char[] {unit}); }
    static String valueOf(long number) { return Digits.of(number); }
    static String valueOf(boolean truth) { return BooleanBox.toString(truth); }
    static String valueOf(double number) { return Digits.unknown(); }
    static String valueOf(float number) { return Digits.unknown(); }
    static String valueOf(Object value) { return value == null ? "null" : value.toString(); }

    /** An operand of `+`. */
    static String operand(Object value) {
        String text = valueOf(value);
        return text == null ? "null" : text;
    }

    static void print(Object value) { charge(operand(value).length()); }

    static String join(Chars glue, Any[] parts) { return join(glue, new Fixed<>(parts)); }

    static String join(Chars glue, Items<?> parts) {
        char[] all = {}, between = glue.units();
        present(between);
        boolean isFirst = true;
        asInJdk();
        for (Object part : parts) {
            if (!isFirst) {
                Builder.extend(all, between);
            }
            Builder.extend(all, as(operand(part)));
            isFirst = false;
        }
        return of(all);
    }

        static String format(String format, Object[] arguments) {
        long most = roomFor(format);
        for (Object argument : arguments) {
            most = widened(most, argument);
        }
        return unknown(most);
    }

    static long roomFor(String format) {
        doubt("formatted text is not worked out");
        return room(format);
    }

    /** A double may take 309 digits, and 102 commas. Capitals may take three times the room. */
    static long widened(long room, Object argument) {
        return room + (isNumber(argument) ? 420 : 420 + 3 * operand(argument).length());
    }

public String toString() { return as(this); }
    String intern() { return as(this); }
    char[] toCharArray() { return copied(units()); }
    String concat(String other) { return of(made(Core.join(units(), as(other)))); }
    boolean contains(Chars part) { return search(part.units(), 0, 1) >= 0; }
    boolean startsWith(String part) { return standsAt(as(part), 0); }
    boolean startsWith(String part, int at) { return standsAt(as(part), at); }
    boolean endsWith(String part) { return standsAt(as(part), length() - part.length()); }
    boolean contentEquals(Chars other) { return length() == other.length() && standsAt(other.units(), 0); }
    public boolean equals(Object other) { return length() >= 0 && other instanceof String && contentEquals(as(other)); }
    boolean equalsIgnoreCase(String other) { return length() >= 0 && other != null && toLowerCase().equals(other.toLowerCase()); }
    int indexOf(int unit) { return find(unit, 0, 1); }
    int indexOf(int unit, int from) { return find(unit, from, 1); }
    int lastIndexOf(int unit) { return find(unit, length(), -1); }
    int lastIndexOf(int unit, int from) { return find(unit, from, -1); }
    String toLowerCase() { return recased(false); }
    String toUpperCase() { return recased(true); }
    String trim() { return stripped(false); }
    String strip() { return stripped(true); }
    boolean isBlank() { return strip().isEmpty(); }

    public int hashCode() {
        if (!exact()) {
            charge(length());
            return any();
        }
        long hash = 0;
        for (char unit : units()) {
            hash = (31 * hash + unit) % Bits.TWO_TO_32;
        }
        return (int) hash;
    }

    private int find(int unit, int from, int step) {
        if (exact()) {
            if (unit > 65535) {
                doubt("a search for a pair of surrogates is not worked out");
            }
            return search(as(new int[] {unit}), from, step);
        }
        charge(length());
        int found = between(-1, length() - 1);
        assume(found < 0 || (step > 0 ? found >= from : found <= from));
        return found;
    }

    private String recased(boolean isUpper) {
        if (!exact()) {
            return unknown(3 * length());
        }
        char[] units = {};
        for (char unit : units()) {
            append(units, isUpper ? CharBox.toUpperCase(unit) : CharBox.toLowerCase(unit));
        }
        return of(units);
    }

    private String stripped(boolean isWide) {
        int from = 0, to = length();
        if (exact()) {
            while (from < to && (isWide ? CharBox.isWhitespace(charAt(from)) : charAt(from) <= ' ')) {
                from++;
            }
            while (from < to && (isWide ? CharBox.isWhitespace(charAt(to - 1)) : charAt(to - 1) <= ' ')) {
                to--;
            }
        } else {
            charge(to);
            from = between(0, to);
            to = between(from, to);
        }
        return substring(from, to);
    }

    String repeat(int count) {
        notNegative(count);
        char[] all = {};
        if (length() == 1) {
            return of(made(filled(count, charAt(0))));
        }
        asInJdk();
        for (int i = 0; i < count && !isEmpty(); i++) {
            Builder.extend(all, units());
        }
        return of(all);
    }

    String replace(char old, char fresh) {
        char[] units = {};
        asInJdk();
        for (char unit : units()) {
            append(units, unit == old ? fresh : unit);
        }
        return of(units);
    }

    String replace(Chars old, Chars fresh) {
        char[] all = {}, part = old.units(), other = fresh.units();
        present(other);
        int at = 0;
        while (at <= length()) {
            boolean isFound = standsAt(part, at);
            if (isFound) {
                Builder.extend(all, other);
            }
            if (isFound && part.length > 0) {
                at += part.length;
            } else {
                if (at < length()) {
                    append(all, charAt(at));
                }
                at++;
            }
        }
        return of(all);
    }

    String[] split(String pattern) {
        int separator = separator(pattern), from = 0;
        String[] parts = {};
        if (!exact()) {
            charge(length());
            while (from <= length() && either()) {
                int to = between(from, length());
                append(parts, of(slice(units(), from, to)));
                from = between(Arithmetic.max(to, from + 1), length() + 1);
            }
            return parts;
        }
        for (int at = 0; at < length(); at++) {
            char unit = charAt(at);
            if (separator == -1) {
                append(parts, substring(from, at + 1));
                from = at + 1;
            } else if (unit == separator || separator == -2 && (unit == ' ' || 9 <= unit && unit <= 13)) {
                if (separator != -2 || at == 0 || at > from) {
                    append(parts, substring(from, at));
                }
                from = at + 1;
            }
        }
        append(parts, substring(from));
        while (from > 0 && parts.length > 0 && parts[parts.length - 1].isEmpty()) {
            delete(parts, parts.length - 1);
        }
        return parts;
    }
}

@Models(Objects.class)
final class AnyObjects {
    private AnyObjects() { }

    static boolean equals(Object a, Object b) { return a == null ? b == null : a.equals(b); }
    static int hashCode(Object value) { return value == null ? 0 : value.hashCode(); }
    static int hash(Object[] values) { return values == null ? 0 : new Fixed<>(values).hashCode(); }
    static String toString(Object value) { return Text.valueOf(value); }
    static boolean isNull(Object value) { return value == null; }
    static boolean nonNull(Object value) { return value != null; }
    static Object requireNonNull(Object value, String message) { return requireNonNull(value); }
    static Object requireNonNullElse(Object value, Object other) { return value != null ? value : requireNonNull(other); }

    static Object requireNonNull(Object value) {
        present(value);
        return value;
    }

    static int checkIndex(int at, int length) {
        if (at < 0 || at >= length) {
            throw new IndexOutOfBoundsException();
        }
        return at;
    }
}

/** What an object does that overrides nothing. */
@Models(Object.class)
final class Identity {
    boolean equals(Any other) { return (Object) this == other; }
    public String toString() { return opaque("the text of an object without `toString`"); }
    public int hashCode() { return hash(); }

    static int hash() { return number(opaque("a hash code")); }
}
