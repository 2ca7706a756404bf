package models;

import static models.Core.*;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.NoSuchElementException;

/** `Any[]` is an array of primitives where a method also takes `Object[]`. */
@Models(Arrays.class)
final class ArrayTools {
    private ArrayTools() { }

    static Object asList(Object[] items) { return new Fixed<>(as(AnyObjects.requireNonNull(items))); }
    static void sort(Any[] items) { Sorting.sortNumbers(items, 0, items.length); }
    static void sort(Any[] items, int from, int to) { Sorting.sortNumbers(items, from, to); }
    static void sort(Object[] items) { Sorting.sort(items, 0, items.length, null); }
    static void sort(Object[] items, int from, int to) { Sorting.sort(items, from, to, null); }
    static void sort(Object[] items, Comparator<Object> order) { Sorting.sort(items, 0, items.length, order); }
    static void sort(Object[] items, int from, int to, Comparator<Object> order) { Sorting.sort(items, from, to, order); }
    static int binarySearch(Any[] items, Any key) { return binarySearch(items, 0, items.length, key); }
    static int binarySearch(Any[] items, int from, int to, Any key) { return Sorting.search(items, from, to, key, exact() ? (a, b) -> number(a) - number(b) : null); }
    static int binarySearch(Object[] items, Object key) { return Sorting.search(items, 0, items.length, key, null); }
    static int binarySearch(Object[] items, int from, int to, Object key) { return Sorting.search(items, from, to, key, null); }
    static int binarySearch(Object[] items, Object key, Comparator<Object> order) { return Sorting.search(items, 0, items.length, key, order); }
    static Object[] copyOf(Any[] items, int length) { return part(items, 0, length, as(number(0))); }
    static Object[] copyOf(Object[] items, int length) { return part(items, 0, length, null); }
    static Object[] copyOfRange(Any[] items, int from, int to) { return part(items, from, to, as(number(0))); }
    static Object[] copyOfRange(Object[] items, int from, int to) { return part(items, from, to, null); }
    static Object stream(Object[] items) { return new Stream(Pipeline.over(items), items.length); }
    static Object stream(int[] items) { return new Ints(Pipeline.over((Object[]) as(items)), items.length); }
    static Object stream(long[] items) { return new Longs(Pipeline.over((Object[]) as(items)), items.length); }
    static Object stream(int[] items, int from, int to) { return stream(slice(items, from, to)); }
    static String toString(Object[] items) { return items == null ? "null" : new Frozen<>(copied(items)).text(); }
    static String toString(int[] items) { return items == null ? "null" : listed(as(items), x -> Digits.of(number(x))); }
    static String toString(long[] items) { return toString((int[]) as(items)); }
    static String toString(char[] items) { return items == null ? "null" : listed(as(items), x -> Text.valueOf((char) as(x))); }
    static String toString(boolean[] items) { return items == null ? "null" : listed(as(items), x -> Text.valueOf(number(x) == 1)); }

    private static String listed(Object[] items, Change spell) {
        Object[] texts = {};
        for (Object item : items) {
            append(texts, spell.of(item));
        }
        return new Frozen<>(texts).text();
    }

    private static Object[] part(Object[] items, int from, int to, Object blank) {
        if (to < from) {
            throw from == 0 ? new NegativeArraySizeException() : new IllegalArgumentException();
        }
        return made(to <= items.length ? slice(items, from, to) : join(slice(items, from, items.length), filled(to - items.length, blank)));
    }

    /** Stores the items from this place on. */
    static void put(Object[] items, Object[] target, int at) {
        overwrite(target, at, at + items.length, items);
        charge(items.length);
    }

    static void fill(Any[] items, Any value) {
        overwrite(items, 0, items.length, filled(items.length, value));
        charge(items.length);
    }

    static void fill(Any[] items, int from, int to, Any value) {
        Sorting.within(items, from, to);
        put(filled(to - from, value), items, from);
    }

    static void setAll(Any[] items, Code maker) {
        asInJdk();
        for (int i = 0; i < items.length; i++) {
            items[i] = as(maker.run(number(i)));
        }
    }

    static boolean equals(Object[] a, Object[] b) {
        return a == null || b == null ? a == null && b == null : new Frozen<>(slice(a, 0, a.length)).equals(new Frozen<>(slice(b, 0, b.length)));
    }

    static boolean equals(Any[] a, Any[] b) {
        if (a == null || b == null || a.length != b.length) {
            return a == null && b == null;
        } else if (!exact()) {
            charge(a.length);
            return either();
        }
        int same = 0;
        asInJdk();
        while (same < a.length && number(a[same]) == number(b[same])) {
            same++;
        }
        return same == a.length;
    }

    static int hashCode(int[] items) {
        charge(items == null ? 0 : items.length);
        return Identity.hash();
    }
}

@Models(System.class)
final class Machine {
    private Machine() { }

    static long nanoTime() { return number(opaque("the clock")); }
    static long currentTimeMillis() { return nanoTime(); }
    static String lineSeparator() { return opaque("the end of a line"); }

    static void arraycopy(Object source, int from, Object target, int at, int count) {
        ArrayTools.put(slice(as(source), from, from + count), as(target), at);
    }
}

@Models(Collections.class)
final class CollectionTools {
    private CollectionTools() { }

    static void sort(Items<?> list) { sort(list, null); }
    static void sort(Items<?> list, Comparator<Object> order) { ((Fixed<?>) list).sort(order); }
    static void reverse(Items<?> list) { Core.reverse(((Fixed<?>) list).changing()); }
    static Object min(Items<?> all) { return best(all, null, -1); }
    static Object max(Items<?> all) { return best(all, null, 1); }
    static Object min(Items<?> all, Comparator<Object> order) { return best(all, order, -1); }
    static Object max(Items<?> all, Comparator<Object> order) { return best(all, order, 1); }
    static Comparator<Object> reverseOrder() { return Orders.reverseOrder(); }
    static Comparator<Object> reverseOrder(Comparator<Object> order) { return (a, b) -> Sorting.compare(order, b, a); }
    static Object emptyList() { return new Frozen<>(new Object[] {}); }
    static Object emptySet() { return new FrozenSet<>(HashedSet.create()); }
    static Object singletonList(Object item) { return new Frozen<>(new Object[] {item}); }
    static Object unmodifiableList(Items<?> list) { return ((Sequence<?>) list).readOnly(); }
    static int binarySearch(Items<?> list, Object key) { return binarySearch(list, key, null); }
    static boolean addAll(Items<Object> all, Object[] more) { return ((Changing<Object>) all).addAll(new Frozen<>(copied(more))); }

    static Object nCopies(int count, Object item) {
        notNegative(count);
        return new Frozen<>(filled(count, item));
    }

    static int binarySearch(Items<?> list, Object key, Comparator<Object> order) {
        if (list instanceof Linked) {
            charge(list.size());
        }
        return Sorting.search(list.rows(), 0, list.size(), key, order);
    }

    static void swap(Items<?> list, int i, int j) {
        if (list instanceof Linked) {
            ((Linked<?>) list).pass(i);
            ((Linked<?>) list).pass(j);
        }
        Core.swap(((Fixed<?>) list).changing(), i, j);
    }

    static void rotate(Items<?> list, int distance) {
        int size = list.size(), moved = size == 0 ? 0 : as(Arithmetic.floorMod(distance, size));
        if (moved > 0) {
            Object[] rows = ((Fixed<?>) list).changing();
            overwrite(rows, 0, size, made(join(slice(rows, size - moved, size), slice(rows, 0, size - moved))));
        }
    }

    static void shuffle(Items<?> list) {
        doubt("a random order is not worked out");
        Sorting.shuffle(((Fixed<?>) list).changing(), 0, list.size());
    }

    static int frequency(Items<?> all, Object wanted) {
        int count = 0;
        asInJdk();
        for (Object item : all) {
            count += AnyObjects.equals(wanted, item) ? 1 : 0;
        }
        return count;
    }

    private static Object best(Items<?> all, Comparator<Object> order, int side) {
        if (all.isEmpty()) {
            throw new NoSuchElementException();
        }
        Object best = all.item(all.rows(), 0);
        asInJdk();
        for (int i = 1; i < all.size(); i++) {
            Object item = all.item(all.rows(), i);
            if (side * Sorting.compare(order, item, best) > 0) {
                best = item;
            }
        }
        return best;
    }
}
