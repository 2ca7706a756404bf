package models;

import static models.Core.*;

import java.util.Comparator;

/** Its instance methods are the defaults of any comparator. */
@Models(Comparator.class)
abstract class Orders implements Comparator<Object> {
    static Comparator<Object> naturalOrder() { return (a, b) -> Sorting.natural(a, b); }
    static Comparator<Object> reverseOrder() { return (a, b) -> Sorting.natural(b, a); }
    static Comparator<Object> comparing(Code key) { return (a, b) -> Sorting.natural(key.run(a), key.run(b)); }
    static Comparator<Object> comparing(Code key, Comparator<Object> order) { return (a, b) -> order.compare(key.run(a), key.run(b)); }
    static Comparator<Object> comparingInt(Code key) { return (a, b) -> Arithmetic.sign(number(key.run(a)) - number(key.run(b))); }
    static Comparator<Object> comparingLong(Code key) { return comparingInt(key); }

    static Comparator<Object> comparingDouble(Code key) {
        return (a, b) -> {
            key.run(a);
            key.run(b);
            return number(opaque("floating point"));
        };
    }

    public Comparator<Object> reversed() { return (a, b) -> compare(b, a); }
    Comparator<Object> thenComparing(Code key) { return thenComparing(comparing(key)); }
    Comparator<Object> thenComparing(Code key, Comparator<Object> order) { return thenComparing(comparing(key, order)); }
    Comparator<Object> thenComparingInt(Code key) { return thenComparing(comparingInt(key)); }
    Comparator<Object> thenComparingLong(Code key) { return thenComparing(comparingInt(key)); }
    Comparator<Object> thenComparingDouble(Code key) { return thenComparing(comparingDouble(key)); }

    public Comparator<Object> thenComparing(Comparator<? super Object> next) {
        return (a, b) -> {
            int side = compare(a, b);
            return side != 0 ? side : next.compare(a, b);
        };
    }
}

/** An order that is `null` is the natural one. */
final class Sorting {
    /** The JDK sorts so many objects without merging. */
    private static final int SHORT = 31;

    private Sorting() { }

    static int natural(Object a, Object b) {
        Comparable<Object> own = as(a);
        return own.compareTo(b);
    }

    static int compare(Comparator<Object> order, Object a, Object b) {
        return order == null ? natural(a, b) : order.compare(a, b);
    }

    /** Compares any two of the items, for what that costs and does. */
    static void compareAny(Comparator<Object> order, Object[] items) {
        charge(1);
        if (order != null || !isNumber(items[0])) {
            compare(order, items[between(0, items.length - 1)], items[between(0, items.length - 1)]);
        }
    }

    /** Leaves the items in any order. */
    static void shuffle(Object[] items, int from, int to) {
        for (int i = from; i < to; i++) {
            swap(items, i, between(from, to - 1));
        }
    }

    static void within(Object[] items, int from, int to) {
        if (from > to) {
            throw new IllegalArgumentException();
        } else if (from < 0 || to > items.length) {
            throw new ArrayIndexOutOfBoundsException();
        }
    }

    /** How many items from the first on are in order, once it has turned round those that fall. */
    private static int leading(Object[] items, int from, int to, Comparator<Object> order) {
        int end = from + 1;
        boolean falls = false;
        while (end < to) {
            boolean isLower = compare(order, items[end], items[end - 1]) < 0;
            if (end > from + 1 && isLower != falls) {
                break;
            }
            falls = isLower;
            end++;
        }
        for (int i = from, j = end - 1; falls && i < j; i++, j--) {
            swap(items, i, j);
        }
        return end - from;
    }

    /** Whether the user's code could tell which pairs a sort compares. */
    private static boolean isWatched(Object[] items, Comparator<Object> order) {
        return order != null || isUsers(items[0]);
    }

    /** Each item after the leading ones is put in its place by halving. Up to {@link #SHORT} items, the JDK compares the same pairs. */
    private static void insertAll(Object[] items, int from, int to, int sorted, Comparator<Object> order) {
        for (int next = from + sorted; next < to; next++) {
            int low = from, high = next;
            while (low < high) {
                int middle = (low + high) / 2;
                if (compare(order, items[next], items[middle]) < 0) {
                    high = middle;
                } else {
                    low = middle + 1;
                }
            }
            for (int j = next; j > low; j--) {
                swap(items, j, j - 1);
            }
        }
    }

    /** It is stable. */
    static void sort(Object[] items, int from, int to, Comparator<Object> order) {
        if (exact()) {
            within(items, from, to);
            int sorted = leading(items, from, to, order);
            if (to - from > SHORT && sorted < to - from && isWatched(items, order)) {
                doubt("which pairs a sort of over 31 items hands to a comparator is not worked out");
            }
            insertAll(items, from, to, sorted, order);
        } else {
            shuffle(items, from, to);
            for (int left = to - from; left > 0; left /= 2) {
                if (order == null && isNumber(items[0])) {
                    charge(to - from);
                } else {
                    for (int i = from; i < to; i++) {
                        compareAny(order, items);
                    }
                }
            }
        }
    }

    static void sortNumbers(Object[] items, int from, int to) {
        if (exact()) {
            within(items, from, to);
            insertAll(items, from, to, 1, (a, b) -> number(a) - number(b));
        } else {
            shuffle(items, from, to);
            chargeLog(to - from, to - from);
        }
    }

    static int search(Object[] items, int from, int to, Object key, Comparator<Object> order) {
        if (!exact()) {
            for (int left = to - from; left > 0; left /= 2) {
                if (order != null || !isNumber(key)) {
                    compare(order, items[between(from, to - 1)], key);
                }
            }
            return between(-1 - to, to - 1);
        }
        within(items, from, to);
        int low = from, high = to - 1;
        while (low <= high) {
            int middle = (low + high) / 2, side = compare(order, items[middle], key);
            if (side == 0) {
                return middle;
            } else if (side < 0) {
                low = middle + 1;
            } else {
                high = middle - 1;
            }
        }
        return -1 - low;
    }
}
