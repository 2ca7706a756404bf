package models;

import static models.Core.*;

@Models(Math.class)
final class Arithmetic {
    private Arithmetic() { }

    static int abs(int x) { return x < 0 ? wrap(-x) : x; }
    static long abs(long x) { return x < 0 ? wrap(-x) : x; }
    static long min(long a, long b) { return a > b ? b : a; }
    static long max(long a, long b) { return a < b ? b : a; }
    static int floorDiv(int a, int b) { return wrap((a - (a % b + b) % b) / b); }
    static long floorDiv(long a, long b) { return wrap((a - floorMod(a, b)) / b); }
    static long floorMod(long a, long b) { return (a % b + b) % b; }
    static int addExact(int a, int b) { return as(within(a + b, Integer.MAX_VALUE)); }
    static long addExact(long a, long b) { return within(a + b, Long.MAX_VALUE); }
    static int subtractExact(int a, int b) { return as(within(a - b, Integer.MAX_VALUE)); }
    static long subtractExact(long a, long b) { return within(a - b, Long.MAX_VALUE); }
    static int multiplyExact(int a, int b) { return as(within(a * b, Integer.MAX_VALUE)); }
    static long multiplyExact(long a, long b) { return within(a * b, Long.MAX_VALUE); }
    static long toIntExact(long x) { return within(x, Integer.MAX_VALUE); }

    private static long within(long x, long greatest) {
        if (x > greatest || x < -greatest - 1) {
            throw new ArithmeticException();
        }
        return x;
    }

    static int sign(long difference) { return difference < 0 ? -1 : difference > 0 ? 1 : 0; }

    /** `(long) Math.sqrt(n)`. Beyond 2^52 a double may round it up. */
    static long root(long n) {
        long root = 0;
        if (exact()) {
            if (n >= 1L << 52) {
                doubt("the square root is rounded");
            }
            for (long step = 1 << 26; step > 0; step /= 2) {
                if ((root + step) * (root + step) <= n) {
                    root += step;
                }
            }
        } else if (n > 0) {
            long below = between(0, n - 1);
            assume(below * below <= n);
            root = below + 1;
        }
        return root;
    }
}

/** A box is its number. */
abstract class Whole {
    abstract boolean isAlike(Object other);

    int value() { return number(this); }
    public boolean equals(Object other) { return isAlike(other) && value() == number(other); }
    public int hashCode() { return value(); }
    public String toString() { return Digits.of(value()); }
    int compareTo(Any other) { return Arithmetic.sign(value() - number(other)); }
    int intValue() { return value(); }
    long longValue() { return value(); }
    double doubleValue() { return value(); }

    static int compare(long a, long b) { return Arithmetic.sign(a - b); }
    static long min(long a, long b) { return Arithmetic.min(a, b); }
    static long max(long a, long b) { return Arithmetic.max(a, b); }
    static int signum(long x) { return Arithmetic.sign(x); }
    static String toString(long x) { return Digits.of(x); }
}

@Models(Integer.class)
final class IntBox extends Whole {
    boolean isAlike(Object other) { return other instanceof Integer; }

    static Integer create(int x) { return x; }
    static Integer valueOf(int x) { return x; }
    static Integer valueOf(String text) { return parseInt(text); }
    static int parseInt(String text) { return parseInt(text, 10); }
    static int parseInt(String text, int radix) { return as(Digits.parse(as(text), radix, Integer.MAX_VALUE)); }
    static int sum(int a, int b) { return wrap(a + b); }
    static int hashCode(int x) { return x; }
    static String toBinaryString(int x) { return Digits.inBase(x < 0 ? x + (1L << 32) : x, 2); }
    static String toHexString(int x) { return Digits.inBase(x < 0 ? x + (1L << 32) : x, 16); }
    static String toString(int x, int radix) { return Digits.inBase(x, radix < 2 || radix > 36 ? 10 : radix); }
    static int bitCount(int x) { return Bits.ones(x, 32); }
    static int numberOfLeadingZeros(int x) { return Bits.leadingZeros(x, 32); }
    static int numberOfTrailingZeros(int x) { return Bits.trailingZeros(x, 32); }
    static long highestOneBit(int x) { return x < 0 ? Integer.MIN_VALUE : Bits.highest(x); }
    static long lowestOneBit(int x) { return x == Integer.MIN_VALUE ? x : Bits.and(x, -x); }
}

@Models(Long.class)
final class LongBox extends Whole {
    boolean isAlike(Object other) { return other instanceof Long; }
    int intValue() { return (int) longValue(); }
    long longValue() { return as(this); }
    public int hashCode() { return exact() ? opaque("a hash code") : any(); }
    public boolean equals(Object other) { return super.equals(other); }

    static Long create(long x) { return x; }
    static Long valueOf(long x) { return x; }
    static Long valueOf(String text) { return parseLong(text); }
    static long parseLong(String text) { return parseLong(text, 10); }
    static long parseLong(String text, int radix) { return Digits.parse(as(text), radix, Long.MAX_VALUE); }
    static long sum(long a, long b) { return wrap(a + b); }
    static String toBinaryString(long x) { return Digits.inBase(x < 0 ? x + Bits.TWO_TO_32 * Bits.power(32) : x, 2); }
    static int bitCount(long x) { return Bits.ones(x, 64); }
    static int numberOfLeadingZeros(long x) { return Bits.leadingZeros(x, 64); }
    static int numberOfTrailingZeros(long x) { return Bits.trailingZeros(x, 64); }
    static long highestOneBit(long x) { return x < 0 ? Long.MIN_VALUE : Bits.highest(x); }
}

@Models(Short.class)
final class ShortBox {
    boolean equals(Any other) { return other != null && (Object) other instanceof Short && number(this) == number(other); }
    int compareTo(Any other) { return number(this) - number(other); }
    public String toString() { return Digits.of(number(this)); }
    int shortValue() { return number(this); }
    int intValue() { return number(this); }

    static Short valueOf(short x) { return x; }
}

@Models(Byte.class)
final class ByteBox {
    boolean equals(Any other) { return other != null && (Object) other instanceof Byte && number(this) == number(other); }
    int compareTo(Any other) { return number(this) - number(other); }
    public String toString() { return Digits.of(number(this)); }
    int byteValue() { return number(this); }
    int intValue() { return number(this); }

    static Byte valueOf(byte x) { return x; }
}

@Models(Boolean.class)
final class BooleanBox extends Whole {
    boolean isAlike(Object other) { return other instanceof Boolean; }
    boolean booleanValue() { return value() == 1; }
    public boolean equals(Object other) { return super.equals(other); }
    public int hashCode() { return booleanValue() ? 1231 : 1237; }
    public String toString() { return toString(booleanValue()); }

    static Boolean valueOf(boolean x) { return x; }
    static String toString(boolean x) { return x ? "true" : "false"; }
    static int compare(boolean a, boolean b) { return number(a) - number(b); }
}

/** Beyond ASCII, what kind of character one is stays open. */
@Models(Character.class)
final class CharBox extends Whole {
    boolean isAlike(Object other) { return other instanceof Character; }
    int charValue() { return value(); }
    int compareTo(Any other) { return value() - number(other); }
    public String toString() { return toString((char) as(this)); }

    static Character valueOf(char c) { return c; }
    static String toString(char c) { return Text.of(new char[] {c}); }
    static int compare(char a, char b) { return a - b; }
        static boolean isDigit(char c) { return isDigit((int) c); }
    static boolean isLowerCase(char c) { return isLowerCase((int) c); }
    static boolean isUpperCase(char c) { return isUpperCase((int) c); }
    static boolean isLetter(char c) { return isAlphabetic(c); }
    static boolean isLetterOrDigit(char c) { return isLetterOrDigit((int) c); }
    static boolean isWhitespace(char c) { return isWhitespace((int) c); }
    static boolean isDigit(int c) { return test(c, '0' <= c && c <= '9'); }
    static boolean isLowerCase(int c) { return test(c, 'a' <= c && c <= 'z'); }
    static boolean isUpperCase(int c) { return test(c, 'A' <= c && c <= 'Z'); }
    static boolean isLetter(int c) { return isAlphabetic(c); }
    static boolean isAlphabetic(int c) { return test(c, 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'); }
    static boolean isLetterOrDigit(int c) { return test(c, 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9'); }
    static boolean isWhitespace(int c) { return test(c, 9 <= c && c <= 13 || 28 <= c && c <= 32); }
static int toLowerCase(char c) { return mapped(c, 'A', 'Z', 'a' - 'A'); }
    static int toUpperCase(char c) { return mapped(c, 'a', 'z', 'A' - 'a'); }
    static int getNumericValue(char c) { return exact() ? digit(c) : any(); }

    static int digit(int c) {
        ascii(c);
        return '0' <= c && c <= '9' ? c - '0' : 'a' <= c && c <= 'z' ? c - 'a' + 10 : 'A' <= c && c <= 'Z' ? c - 'A' + 10 : -1;
    }

    private static void ascii(int c) {
        if (c < 0 || c > 127) {
            doubt("what kind of character this is, beyond ASCII, is not worked out");
        }
    }

    private static boolean test(int c, boolean inAscii) {
        if (exact()) {
            ascii(c);
            return inAscii;
        }
        return either();
    }

    private static int mapped(int c, int first, int last, int step) {
        if (exact()) {
            ascii(c);
            return first <= c && c <= last ? c + step : c;
        }
        return any() % 65536;
    }
}

@Models({Double.class, Float.class})
final class FloatingBox {
    boolean equals(Any other) { return number(opaque("floating point")) > 0; }
    int compareTo(Any other) { return number(opaque("floating point")); }
    public String toString() { return Digits.unknown(); }
    double doubleValue() { return number(this); }
    int intValue() { return number(opaque("floating point")); }
    long longValue() { return number(opaque("floating point")); }

    static Double valueOf(double x) { return x; }
    static String toString(double x) { return Digits.unknown(); }
}

/** A constant is its ordinal. */
@Models(Enum.class)
final class Constant {
    int ordinal() { return number(this); }
    int compareTo(Any other) { return number(this) - number(other); }
}

/** Between numbers and text. A number's digits count as a constant. */
final class Digits {
    private Digits() { }

    static String of(long x) {
        charge(1);
        return exact() ? spelt(x, 10) : some(20);
    }

    static String inBase(long x, int radix) {
        charge(1);
        if (exact()) {
            return spelt(x, radix);
        }
        return Text.unknown(65);
    }

    static String unknown() {
        doubt("the digits of a number of floating point are not worked out");
        return some(26);
    }

    private static String some(int most) {
        int[] all = {unit(), unit(), unit(), unit(), unit(), unit(), unit(), unit(), unit(), unit(), unit(), unit(), unit(),
            unit(), unit(), unit(), unit(), unit(), unit(), unit(), unit(), unit(), unit(), unit(), unit(), unit()};
        return Text.of(as(slice(all, 0, between(1, most))));
    }

    private static int unit() { return any() % 128; }

    private static String spelt(long x, int radix) {
        long[] units = {};
        long left = x < 0 ? -x : x;
        do {
            units = join(new long[] {left % radix + (left % radix < 10 ? '0' : 'a' - 10)}, units);
            left /= radix;
        } while (left > 0);
        return Text.of(as(x < 0 ? join(new long[] {'-'}, units) : units));
    }

    static long parse(char[] units, int radix, long greatest) {
        if (!exact()) {
            charge(units.length);
            if (either()) {
                throw new NumberFormatException();
            }
            return any();
        }
        if (units == null || units.length == 0 || radix < 2 || radix > 36) {
            throw new NumberFormatException();
        }
        long size = 0;
        for (int i = units.length > 1 && (units[0] == '-' || units[0] == '+') ? 1 : 0; i < units.length; i++) {
            int digit = CharBox.digit(units[i]);
            size = size * radix + digit;
            if (digit < 0 || digit >= radix || size > greatest + (units[0] == '-' ? 1 : 0)) {
                throw new NumberFormatException();
            }
        }
        return units[0] == '-' ? -size : size;
    }
}
