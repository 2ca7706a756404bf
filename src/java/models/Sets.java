package models;

import static models.Core.*;

import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.NavigableSet;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** Rows that are found by their keys. The version for bounds keeps them in any order, and may find any. */
interface Table {
    Object[] rows();

    Object key(Object row);

    /** The place of the key, or else -1 less the place at which it belongs. */
    int place(Object key);

    /** The place of the row that a walk finds at this step. */
    int visited(Object[] rows, int step);

    default int anywhere() { return between(0, rows().length - 1); }

    /** For a place that `place` has not found. */
    default void enter(int missed, Object row) {
        if (exact()) {
            insert(rows(), -1 - missed, row);
        } else {
            append(rows(), row);
        }
    }

    default boolean erase(Object key) {
        int at = place(key);
        if (at >= 0) {
            delete(rows(), at);
        }
        return at >= 0;
    }
}

/** A run keeps the rows in the order of their coming. */
interface Hashed extends Table {
    default int place(Object key) {
        charge(1);
        if (exact()) {
            if (isUsers(key)) {
                doubt("how a hash table uses `hashCode` and `equals` is not worked out");
            }
            // A run that proves a lower bound stops at the loop, so a table of one key does without it.
            if (rows().length > 0 && AnyObjects.equals(key, key(rows()[0]))) {
                return 0;
            } else if (rows().length <= 1) {
                return -1 - rows().length;
            }
            for (int i = 1; i < rows().length; i++) {
                if (AnyObjects.equals(key, key(rows()[i]))) {
                    return i;
                }
            }
            return -1 - rows().length;
        }
        int at = between(-1, rows().length - 1);
        if (!isNumber(key) && key != null) {
            key.hashCode();
            if (key instanceof String) {
                // Comparing it costs no more than hashing it, and so no bound depends on the table's keys.
                key.hashCode();
            } else if (at >= 0) {
                key.equals(key(rows()[at]));
            }
        }
        return at;
    }

    default int visited(Object[] rows, int step) {
        if (exact() && rows.length > 1) {
            doubt("the order of a hash table is not worked out");
        }
        return exact() ? step : between(0, rows.length - 1);
    }
}

/** A run keeps the rows sorted. */
interface Sorted extends Table, Ordered {
    default int visited(Object[] rows, int step) { return exact() ? step : between(0, rows.length - 1); }

    default int place(Object key) {
        if (!exact()) {
            // A tree is at most twice as deep as a full one. An empty one compares the key with itself.
            for (int left = 2 * rows().length + 1; left > 0; left /= 2) {
                charge(1);
                if (order() != null || !isNumber(key)) {
                    compare(key, left > 1 && rows().length > 0 ? key(rows()[anywhere()]) : key);
                    compare(key, left > 1 && rows().length > 0 ? key(rows()[anywhere()]) : key);
                }
            }
            return between(-1, rows().length - 1);
        }
        if (key == null) {
            doubt("a tree may refuse `null`");
        } else if (order() == null && !(key instanceof Comparable)) {
            doubt("a tree may refuse what is not comparable");
        }
        int low = 0, high = rows().length;
        while (low < high) {
            int middle = (low + high) / 2, side = compare(key, key(rows()[middle]));
            if (side == 0) {
                return middle;
            } else if (side < 0) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return -1 - low;
    }

    default void enter(int missed, Object row) {
        if (!exact()) {
            append(rows(), row);
            return;
        } else if (rows().length == 0) {
            compare(key(row), key(row));
        }
        insert(rows(), -1 - missed, row);
    }

    /** The place of the nearest key on a side, which is 1 or -1. It is negative if there is none. */
    default int near(Object key, int side, boolean mayBeEqual) {
        int at = place(key);
        if (exact()) {
            at = at >= 0 ? (mayBeEqual ? at : at + side) : side > 0 ? -1 - at : -2 - at;
            at = at < rows().length ? at : -1;
        }
        return at;
    }

    /** The place of the first key for -1, and of the last for 1. */
    default int end(int side) {
        if (rows().length == 0) {
            throw new NoSuchElementException();
        } else if (!exact()) {
            chargeLog(rows().length, 1);
        }
        return !exact() ? anywhere() : side < 0 ? 0 : rows().length - 1;
    }

    default Object keyAt(int at) { return at < 0 ? null : key(rows()[at]); }
}

/** A set, or the keys of a map. */
interface Distinct<E> extends Items<E>, Standing.AsSet {
    default boolean same(Object other) {
        return size() >= 0 && other instanceof Set && size() == ((Items<?>) other).size() && containsAll((Items<?>) other);
    }

    default int hash() {
        for (Object item : this) {
            AnyObjects.hashCode(item);
        }
        return Identity.hash();
    }
}

interface Members<E> extends Changing<E>, Distinct<E>, Table {
    default Object key(Object row) { return row; }
    default E item(Object[] rows, int step) { return as(rows[visited(rows, step)]); }
    default boolean contains(Object item) { return place(item) >= 0; }
    default boolean remove(Object item) { return erase(item); }
    default void drop(int step) { delete(rows(), exact() ? step : anywhere()); }

    default boolean add(E item) {
        int at = place(item);
        if (at < 0) {
            enter(at, item);
        }
        return at < 0;
    }

    /** The JDK walks the smaller of the two. */
    default boolean removeAll(Items<?> others) {
        int before = size();
        if (before <= others.size()) {
            return keep(item -> !others.contains(item));
        }
        for (Object other : others.items()) {
            erase(other);
        }
        return size() < before;
    }

    default Members<E> with(Items<E> others) {
        addAll(others);
        return this;
    }
}

@Models({HashSet.class, Set.class})
class HashedSet<E> implements Members<E>, Hashed, Bare {
    HashedSet(Object[] rows) { }

    static HashedSet<Object> create() { return new HashedSet<>(new Object[] {}); }
    static Object create(Items<Object> others) { return create().with(others); }

    static Object create(int room) {
        notNegative(room);
        chargeTable(room);
        return create();
    }

    static Object of() { return of(new Object[] {}); }
    static Object of(Object a) { return of(new Object[] {a}); }
    static Object of(Object a, Object b) { return of(new Object[] {a, b}); }
    static Object of(Object a, Object b, Object c) { return of(new Object[] {a, b, c}); }
    static Object of(Object a, Object b, Object c, Object d) { return of(new Object[] {a, b, c, d}); }
    static Object of(Object a, Object b, Object c, Object d, Object e) { return of(new Object[] {a, b, c, d, e}); }

    static Object of(Object[] items) {
        HashedSet<Object> set = create();
        for (Object item : items) {
            present(item);
            if (!set.add(item)) {
                throw new IllegalArgumentException();
            }
        }
        return new FrozenSet<>(set);
    }

    public Object[] rows() { return as(this); }
    public boolean equals(Object other) { return same(other); }
    public int hashCode() { return hash(); }
    public String toString() { return text(); }
}

/** A set that cannot be changed. */
record FrozenSet<E>(Members<E> set) implements Distinct<E> {
    public Object[] rows() { return set.rows(); }
    public E item(Object[] rows, int step) { return set.item(rows, step); }
    public boolean equals(Object other) { return same(other); }
    public int hashCode() { return hash(); }
    public String toString() { return text(); }

    public boolean contains(Object item) {
        if (exact()) {
            present(item);
        }
        return set.contains(item);
    }
}

@Models(LinkedHashSet.class)
final class ChainedSet<E> extends HashedSet<E> {
    ChainedSet(Object[] rows) { super(rows); }

    static ChainedSet<Object> create() { return new ChainedSet<>(new Object[] {}); }
    static Object create(Items<Object> others) { return create().with(others); }

    static Object create(int room) {
        notNegative(room);
        chargeTable(room);
        return create();
    }

    public int visited(Object[] rows, int step) { return exact() ? step : between(0, rows.length - 1); }
}

interface SortedMembers<E> extends Members<E>, Sorted, Standing.AsTreeSet {
    default Object first() { return rows()[end(-1)]; }
    default Object last() { return rows()[end(1)]; }
    default Object floor(Object item) { return keyAt(near(item, -1, true)); }
    default Object lower(Object item) { return keyAt(near(item, -1, false)); }
    default Object ceiling(Object item) { return keyAt(near(item, 1, true)); }
    default Object higher(Object item) { return keyAt(near(item, 1, false)); }
    default Object pollFirst() { return isEmpty() ? null : taken(end(-1)); }
    default Object pollLast() { return isEmpty() ? null : taken(end(1)); }

    private Object taken(int at) {
        Object item = rows()[at];
        delete(rows(), at);
        return item;
    }
}

@Models({TreeSet.class, NavigableSet.class, SortedSet.class})
final class NaturalSet<E> implements SortedMembers<E>, Bare {
    NaturalSet(Object[] rows) { }

    static NaturalSet<Object> create() { return new NaturalSet<>(new Object[] {}); }
    static Object create(java.util.Collection<Object> others) { return create().with(as(others)); }
    static OrderedSet<Object> create(Comparator<Object> order) { return new OrderedSet<>(new Object[] {}, order); }
    static Object create(SortedSet<Object> other) { return create(((Ordered) other).order()).with(as(other)); }

    public Object[] rows() { return as(this); }
    public Comparator<Object> order() { return null; }
    public boolean equals(Object other) { return same(other); }
    public int hashCode() { return hash(); }
    public String toString() { return text(); }
}

record OrderedSet<E>(Object[] rows, Comparator<Object> order) implements SortedMembers<E> {
    public boolean equals(Object other) { return same(other); }
    public int hashCode() { return hash(); }
    public String toString() { return text(); }
}
