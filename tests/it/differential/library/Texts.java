class Texts {
    static String cut(String s, int a, int b) { return s.substring(a, b) + s.substring(a); }
    static int[] found(String s, char c, int from) { return new int[] {s.indexOf(c), s.indexOf(c, from), s.lastIndexOf(c), s.lastIndexOf(c, from)}; }
    static int[] searched(String s, char c, int from) { return new int[] {s.indexOf("" + c), s.indexOf("" + c + c, from), s.lastIndexOf("" + c), s.indexOf("", from)}; }
    static boolean[] related(String s, String t) { return new boolean[] {s.equals(t), s.contains(t), s.startsWith(t), s.endsWith(t), s.equalsIgnoreCase(t), s.equals(s + "")}; }
    static boolean starts(String s, char c, int at) { return s.startsWith(String.valueOf(c), at); }
    static int compared(String s, String t) { return s.compareTo(t) + s.hashCode(); }
    static String recased(String s) { return s.toUpperCase().concat(s.toLowerCase()); }
    static String trimmed(String s) { return (" " + s + "\t").trim() + s.strip() + s.isBlank(); }
    static String repeated(String s, int n) { return s.repeat(n % 5) + "x".repeat(n % 7); }
    static String replaced(String s, char a, char b) { return s.replace(a, b) + s.replace("" + a, "<>") + s.replace("", "-") + s.replace(a + "" + b, ""); }
    static String[] byLetter(String s) { return s.split("a"); }
    static String[] byBracket(String s) { return s.split("\\("); }
    static String[] byNothing(String s) { return s.split(""); }
    static String[] byBlanks(String s) { return s.replace('1', ' ').replace('a', ' ').split("\\s+"); }
    static String joined(String[] parts, String glue) { return String.join(glue, parts) + String.join("-", java.util.Arrays.asList(parts)); }
    static String fromUnits(char[] units, int a, int b) { return new String(units) + String.valueOf(units, a, b); }
    static char[] units(String s) { return s.toCharArray(); }
    static String appended(String s, int n, char c, Integer box) { return new StringBuilder().append(s).append(n).append(c).append(box).append(n > 1).toString(); }
    static String inserted(String s, int at) { return new StringBuilder(s).insert(at, 'x').insert(at, s).insert(0, at).toString(); }
    static String deleted(String s, int a, int b) { return new StringBuilder(s).delete(a, b).toString(); }
    static String overwritten(String s, int a, int b) { return new StringBuilder(s).replace(a, b, "xy").deleteCharAt(a).reverse().toString(); }

    static String resized(String s, int n) {
        StringBuilder out = new StringBuilder(s);
        out.setLength(n % 9);
        out.append(out);
        out.setCharAt(0, 'z');
        return out.toString() + out.indexOf("z", 1) + out.length();
    }

    public static String joiner(String[] parts, String glue) {
        java.util.StringJoiner plain = new java.util.StringJoiner(glue), framed = new java.util.StringJoiner("-", glue, ">");
        for (String part : parts) {
            plain.add(part);
            framed.add(part).add(null);
        }
        return plain + framed.toString() + framed.length();
    }

    public static long kinds(String text) {
        return text.chars().filter(Character::isDigit).count() + 2 * text.chars().filter(Character::isLetter).count()
            + 4 * text.chars().filter(Character::isWhitespace).count() + 8 * text.chars().filter(Character::isUpperCase).count();
    }
}
