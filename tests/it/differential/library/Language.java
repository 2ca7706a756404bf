import java.util.*;
import java.util.function.*;

class Language {
    record Point(int x, String name) { }

    enum Suit { CLUBS, HEARTS }

    interface Shape {
        int area();

        default int twice() { return 2 * area(); }
    }

    static class Refused extends IllegalStateException {
        private static final long serialVersionUID = 1;
    }

    static class Counter implements Iterable<Integer> {
        int limit;

        public Iterator<Integer> iterator() {
            return new Iterator<>() {
                int at;

                public boolean hasNext() { return at < limit; }
                public Integer next() { return at++; }
            };
        }
    }

    record Ranked(int rank) implements Comparable<Ranked> {
        public int compareTo(Ranked other) { return Integer.compare(other.rank, rank); }
    }

    private static int twice(IntUnaryOperator f, int x) { return f.applyAsInt(f.applyAsInt(x)); }
    static int passed(int a, int b) { return twice(x -> x * a, b) + twice(Math::abs, b) + twice(x -> x + b, a); }
    private static Function<Integer, Integer> adder(int a) { return x -> x + a; }
    static int returned(int a, int b) { return (a > b ? adder(a) : adder(b)).apply(1); }

    static int shapes(int a, boolean isSquare) {
        class Square implements Shape {
            public int area() { return a * a; }
        }
        Shape shape = isSquare ? new Square() : () -> a;
        return shape.twice();
    }

    static int walked(int n) {
        Counter counter = new Counter();
        counter.limit = n % 9;
        int sum = 0;
        for (int x : counter) {
            sum += x;
        }
        return sum;
    }

    static String records(int a, int b, String s) { return new Point(a, s).equals(new Point(b, s)) + " " + new Point(a, s); }
    static String named(Suit suit) { return suit + suit.name() + suit.compareTo(Suit.HEARTS) + suit.equals(Suit.CLUBS); }
    private static int total(int... all) { return all.length == 0 ? 0 : all[0] + all.length; }
    static int spread(int a) { return total() + total(a) + total(a, a); }
    static int best(int a, int b) { return Collections.min(List.of(new Ranked(a), new Ranked(b))).rank(); }

    static int tested(int a, String s) {
        Object o = a > 2 ? new Point(a, s) : s;
        return o instanceof Point p ? p.x() : o instanceof String t ? t.length() : -1;
    }

    static int caught(int[] a, int i, int d) {
        try {
            a[i] = 12 / d;
            return 0;
        } catch (ArithmeticException e) {
            return 1;
        } catch (IndexOutOfBoundsException | NullPointerException e) {
            return 2;
        }
    }

    private static int risky(int[] log, int x) {
        log[0]++;
        if (x % 3 == 0) {
            throw new Refused();
        } else if (x == 4) {
            throw new IllegalArgumentException("four");
        }
        return x;
    }

    static int[] unwound(int[] a) {
        int[] log = new int[3];
        for (int x : a) {
            try {
                try {
                    if (risky(log, x) == 1) {
                        continue;
                    } else if (x == 5) {
                        return log.clone();
                    }
                } finally {
                    log[1]++;
                }
            } catch (IllegalStateException e) {
                log[2]++;
            }
        }
        return log;
    }

    static int parsed(String s, List<Integer> list, int at) {
        try {
            return list.get(at) + Integer.parseInt(s);
        } catch (NumberFormatException e) {
            return -1;
        } catch (RuntimeException e) {
            return -2;
        }
    }

    static int locked(int[] a) {
        synchronized (a) {
            return 1;
        }
    }

    static int factorial(int n) { return n < 1 || n > 30 ? 1 : n * factorial(n - 1); }

    private static void subsets(int[] a, int at, List<Integer> chosen, List<List<Integer>> all) {
        if (at == a.length) {
            all.add(new ArrayList<>(chosen));
            return;
        }
        subsets(a, at + 1, chosen, all);
        chosen.add(a[at]);
        subsets(a, at + 1, chosen, all);
        chosen.remove(chosen.size() - 1);
    }

    static List<List<Integer>> subsets(int[] a) {
        List<List<Integer>> all = new ArrayList<>();
        subsets(a, 0, new ArrayList<>(), all);
        return all;
    }
}
