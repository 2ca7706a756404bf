package models;

import static models.Core.*;

@Models({StringBuilder.class, StringBuffer.class})
final class Builder extends Chars {
    Builder(char[] units) { }

    static Builder create() { return new Builder(new char[] {}); }
    static Builder create(Chars text) { return new Builder(copied(text.units())); }

    static Builder create(int room) {
        if (room < 0) {
            throw new NegativeArraySizeException();
        }
        charge(room);
        return create();
    }

    static void extend(char[] units, char[] more) {
        charge(more.length);
        splice(units, units.length, units.length, more);
    }

    Builder append(char unit) {
        Core.append(units(), unit);
        charge(1);
        return this;
    }

    Builder append(char[] more) {
        extend(units(), more);
        return this;
    }

    Builder append(long number) { return append((char[]) as(Digits.of(number))); }
    Builder append(boolean truth) { return append((char[]) as(Text.valueOf(truth))); }
    Builder append(double number) { return append((char[]) as(Digits.unknown())); }
    Builder append(Object value) { return append((char[]) as(Text.operand(value))); }
    Builder append(String text) { return append((char[]) as(text == null ? "null" : text)); }
    Builder append(Chars text) { return append((Object) text); }
    Builder append(Chars text, int from, int to) { return append(slice(text == null ? as("null") : text.units(), from, to)); }
    Builder insert(int at, char unit) { return put(at, at, new char[] {unit}); }
    Builder insert(int at, long number) { return put(at, at, as(Digits.of(number))); }
    Builder insert(int at, Object value) { return put(at, at, as(Text.operand(value))); }
    Builder insert(int at, Chars text) { return insert(at, (Object) text); }
    Builder deleteCharAt(int at) { return put(at, at + 1, new char[] {}); }
    Builder delete(int from, int to) { return put(from, as(Arithmetic.min(to, length())), new char[] {}); }
    Builder replace(int from, int to, String text) { return put(from, as(Arithmetic.min(to, length())), as(text)); }
    void setCharAt(int at, char unit) { units()[at] = unit; }
    public String toString() { return substring(0); }

    private Builder put(int from, int to, char[] more) {
        splice(units(), from, to, more);
        charge(length() - from + 1);
        return this;
    }

    void setLength(int length) {
        if (length <= length()) {
            splice(units(), length, length(), new char[] {});
        } else {
            extend(units(), filled(length - length(), 0));
        }
    }

    /** A pair of surrogates keeps its order. */
    Builder reverse() {
        if (exact()) {
            asInJdk();
            for (char unit : units()) {
                if (0xD800 <= unit && unit <= 0xDFFF) {
                    doubt("the order of surrogates is not worked out");
                }
            }
            Core.reverse(as(this));
        } else {
            Sorting.shuffle(as(this), 0, length());
        }
        return this;
    }
}

@Models(java.util.StringJoiner.class)
final class Joiner {
    private final char[] units, glue, before, after;
    private boolean isBegun;

    Joiner(char[] units, char[] glue, char[] before, char[] after, boolean isBegun) {
        this.units = units;
        this.glue = glue;
        this.before = before;
        this.after = after;
        this.isBegun = isBegun;
    }

    static Joiner create(Chars glue) { return create(glue, as(""), as("")); }

    static Joiner create(Chars glue, Chars before, Chars after) {
        return new Joiner(new char[] {}, taken(glue), taken(before), taken(after), false);
    }

    /** The JDK keeps a text as it is, and copies it only as it joins. */
    private static char[] taken(Chars text) {
        if (!exact()) {
            charge(text.length());
        }
        return slice(text.units(), 0, text.length());
    }

    Joiner add(Chars text) {
        if (isBegun) {
            splice(units, units.length, units.length, taken(as(Text.of(glue))));
        }
        splice(units, units.length, units.length, taken(text == null ? as("null") : text));
        charge(1);
        isBegun = true;
        return this;
    }

    int length() { return wrap(before.length + units.length + after.length); }
    public String toString() { return Text.of(made(join(join(before, units), after))); }
}
