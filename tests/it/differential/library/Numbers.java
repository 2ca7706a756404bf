import java.util.Objects;

class Numbers {
    static int and(int a, int b) { return a & b; }
    static int or(int a, int b) { return a | b; }
    static long xor(long a, int b) { return a ^ b; }
    static int masked(int a) { return (a & 1) + (255 & a) + (a & -4); }
    static int shifts(int a, int b) { return (a << b) + (a >> b) + (a >>> b); }
    static long wideShifts(long a, int b) { return (a << b) ^ (a >> b) ^ (a >>> b); }
    static int counts(int a) { return Integer.bitCount(a) + 100 * Integer.numberOfLeadingZeros(a) + 10000 * Integer.numberOfTrailingZeros(a); }
    static int wideCounts(long a) { return Long.bitCount(a) + 100 * Long.numberOfLeadingZeros(a) + 10000 * Long.numberOfTrailingZeros(a); }
    static long[] single(int a) { return new long[] {Integer.highestOneBit(a), Integer.lowestOneBit(a), Long.highestOneBit(a)}; }
    static long[] floors(int a, int b) { return new long[] {Math.floorDiv(a, b), Math.floorMod(a, b), Math.floorDiv((long) a, (long) b)}; }
    static long[] extremes(int a, long b) { return new long[] {Math.abs(a), Math.abs(b), Math.min(a, b), Math.max(a, 3), Integer.max(a, 2), Long.min(b, 1)}; }
    static int exactly(int a, int b) { return Math.addExact(a, b) + Math.multiplyExact(a, b) + Math.subtractExact(a, b); }
    static int narrowed(long a) { return Math.toIntExact(a) + Long.valueOf(a).intValue(); }
    static int root(int a) { return (int) Math.sqrt(a); }
    static boolean belowRoot(int a, int b) { return a <= Math.sqrt(b); }
    static int[] compared(Integer a, Integer b) { return new int[] {a.compareTo(b), Integer.compare(a, b), Integer.signum(a), Integer.sum(a, b), a.hashCode()}; }
    static boolean[] equal(Integer a, Long b) { return new boolean[] {Objects.equals(a, b), Objects.equals(a, 2), Objects.isNull(b), Objects.equals(b, 1L)}; }
    static boolean identical(Integer a, Integer b) { return a == b; }
    static String digits(int a, long b) { return a + ":" + b + Integer.toString(a, 7) + Integer.toBinaryString(a) + Integer.toHexString(a) + Long.toBinaryString(b); }
    static int parsed(String s) { return Integer.parseInt(s); }
    static long roundTrip(long a) { return Long.parseLong(String.valueOf(a)) + Integer.valueOf("" + a); }
    static String truth(boolean a, Boolean b) { return a + "" + b + Boolean.compare(a, true) + Boolean.TRUE.equals(b) + b.hashCode(); }
    static int hashed(int a, String s) { return Objects.hash(a, 3) + Objects.hash(s); }
    static int required(Integer a, int b) { return Objects.requireNonNullElse(a, 5) + Objects.checkIndex(b, 4); }

    static String kinds(char c) {
        return "" + Character.isDigit(c) + Character.isLetter(c) + Character.isLetterOrDigit(c) + Character.isUpperCase(c)
            + Character.isLowerCase(c) + Character.isWhitespace(c) + Character.toUpperCase(c) + Character.toLowerCase(c)
            + Character.getNumericValue(c) + Character.compare(c, 'b') + Character.valueOf(c).compareTo('a');
    }
}
