package models;

import static models.Core.*;

import java.util.AbstractMap;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;

@Models({Map.Entry.class, AbstractMap.SimpleEntry.class})
final class Entry {
    final Object key;
    Object value;

    Entry(Object key, Object value) {
        this.key = key;
        this.value = value;
    }

    static Entry create(Object key, Object value) { return new Entry(key, value); }
    static Comparator<Object> comparingByKey() { return Orders.comparing(as((Getter) entry -> entry.getKey())); }
    static Comparator<Object> comparingByValue() { return Orders.comparing(as((Getter) entry -> entry.getValue())); }
    static Comparator<Object> comparingByValue(Comparator<Object> order) { return Orders.comparing(as((Getter) entry -> entry.getValue()), order); }

    Object getKey() { return key; }
    Object getValue() { return value; }
    public int hashCode() { return AnyObjects.hashCode(key) ^ AnyObjects.hashCode(value); }
    public String toString() { return Text.operand(key).concat("=").concat(Text.operand(value)); }

    Object setValue(Object fresh) {
        Object old = value;
        value = fresh;
        return old;
    }

    public boolean equals(Object other) {
        return other instanceof Map.Entry && AnyObjects.equals(key, ((Entry) other).getKey()) && AnyObjects.equals(value, ((Entry) other).getValue());
    }

    interface Getter {
        Object of(Entry entry);
    }
}

/** A map has an entry in each row. As the type of a parameter, it stands for Map. */
interface Keyed extends Table {
    default Entry[] entries() { return as(rows()); }
    default Object key(Object row) { return ((Entry) row).key; }
    default int size() { return rows().length; }
    default boolean isEmpty() { return size() == 0; }
    default boolean containsKey(Object key) { return place(key) >= 0; }
    default boolean containsValue(Object value) { return values().contains(value); }
    default Object get(Object key) { return getOrDefault(key, null); }
    default Keys keySet() { return new Keys(this); }
    default Values values() { return new Values(this); }
    default Entries entrySet() { return new Entries(this); }

    /** `get`, where the caller fails on `null`. It yields a place, so that a change of the value is one of the map. */
    default Object getPresent(Object key) {
        int at = place(key);
        if (at < 0) {
            throw new NullPointerException();
        }
        return entries()[at].value;
    }

    default Object getOrDefault(Object key, Object otherwise) {
        int at = place(key);
        return at < 0 ? otherwise : entries()[at].value;
    }

    default Object put(Object key, Object value) {
        int at = place(key);
        Object old = null;
        if (at < 0) {
            enter(at, new Entry(key, value));
        } else {
            old = entries()[at].value;
            entries()[at].value = value;
        }
        return old;
    }

        default Object replace(Object key, Object value) {
        int at = place(key);
        return at < 0 ? null : entries()[at].setValue(value);
    }

    default Object putIfAbsent(Object key, Object value) {
        int at = place(key);
        Object old = null;
        if (at < 0) {
            enter(at, new Entry(key, value));
        } else if (entries()[at].value == null) {
            entries()[at].value = value;
        } else {
            old = entries()[at].value;
        }
        return old;
    }

    default Object remove(Object key) {
        int at = place(key);
        Object old = null;
        if (at >= 0) {
            old = entries()[at].value;
            delete(rows(), at);
        }
        return old;
    }

    default Object computeIfAbsent(Object key, Code maker) {
        int at = place(key);
        Object old = at < 0 ? null : entries()[at].value;
        if (old != null) {
            return old;
        }
        int before = size();
        Object value = maker.run(key);
        unchanged(before);
        if (value != null) {
            store(at, key, value);
        }
        return value;
    }

    /** The same, where the caller fails on `null`. */
    default Object computeIfAbsentPresent(Object key, Code maker) {
        int at = place(key);
        if (at < 0 || entries()[at].value == null) {
            int before = size();
            Object value = maker.run(key);
            unchanged(before);
            present(value);
            store(at, key, value);
            at = at >= 0 ? at : exact() ? -1 - at : size() - 1;
        }
        return entries()[at].value;
    }

    default Object merge(Object key, Object value, Code combine) {
        present(value);
        int at = place(key), before = size();
        Object fresh = at < 0 || entries()[at].value == null ? value : combine.run(entries()[at].value, value);
        unchanged(before);
        return settle(at, key, fresh);
    }

    default Object compute(Object key, Code change) {
        int at = place(key), before = size();
        Object fresh = change.run(key, at < 0 ? null : entries()[at].value);
        unchanged(before);
        return settle(at, key, fresh);
    }

    default Object computeIfPresent(Object key, Code change) {
        int at = place(key), before = size();
        if (at < 0 || entries()[at].value == null) {
            return null;
        }
        Object fresh = change.run(key, entries()[at].value);
        unchanged(before);
        return settle(at, key, fresh);
    }

    private void unchanged(int before) {
        if (exact() && size() != before) {
            throw new java.util.ConcurrentModificationException();
        }
    }

    private void store(int at, Object key, Object value) {
        if (at < 0) {
            enter(at, new Entry(key, value));
        } else {
            entries()[at].value = value;
        }
    }

    private Object settle(int at, Object key, Object value) {
        if (value != null) {
            store(at, key, value);
        } else if (at >= 0) {
            delete(rows(), at);
        }
        return value;
    }

    default void clear() {
        charge(size());
        splice(rows(), 0, size(), new Object[] {});
    }

    default void forEach(Code action) {
        for (Entry entry : entrySet()) {
            action.run(entry.key, entry.value);
        }
    }

    default void putAll(Keyed other) {
        for (Entry entry : other.entrySet()) {
            put(entry.key, entry.value);
        }
    }

    default Keyed with(Keyed other) {
        putAll(other);
        return this;
    }

    /** Its own order plays no part, so a run need not know it. */
    default boolean same(Object other) {
        if (size() < 0 || !(other instanceof Map) || size() != ((Keyed) other).size()) {
            return false;
        }
        for (int i = 0; i < size(); i++) {
            Entry entry = entries()[exact() ? i : anywhere()];
            int at = ((Keyed) other).place(entry.key);
            if (at < 0 || !AnyObjects.equals(entry.value, ((Keyed) other).entries()[at].value)) {
                return false;
            }
        }
        return true;
    }

    default String text() {
        return Text.of(join(join(new char[] {'{'}, as(Text.join(as(", "), entrySet()))), new char[] {'}'}));
    }
}

interface View<E> extends Items<E> {
    Keyed map();

    default Object[] rows() { return map().rows(); }
    default Entry entry(Object[] rows, int step) { return as(rows[map().visited(rows, step)]); }
    default void drop(int step) { delete(rows(), exact() ? step : map().anywhere()); }
}

record Keys(Keyed map) implements View<Object>, Distinct<Object> {
    public Object item(Object[] rows, int step) { return entry(rows, step).key; }
    public boolean contains(Object key) { return map.containsKey(key); }
    boolean remove(Object key) { return map.erase(key); }
    public boolean equals(Object other) { return same(other); }
    public int hashCode() { return hash(); }
    public String toString() { return text(); }
}

record Values(Keyed map) implements View<Object>, Standing.AsCollection {
    public Object item(Object[] rows, int step) { return entry(rows, step).value; }
    public String toString() { return text(); }
}

record Entries(Keyed map) implements View<Entry>, Distinct<Entry> {
    public Entry item(Object[] rows, int step) { return entry(rows, step); }
    public boolean equals(Object other) { return same(other); }
    public int hashCode() { return hash(); }
    public String toString() { return text(); }
}

@Models({HashMap.class, Map.class})
class HashedMap implements Keyed, Hashed, Bare {
    HashedMap(Object[] rows) { }

    static HashedMap create() { return new HashedMap(new Object[] {}); }
    static Object create(Keyed other) { return create().with(other); }

    static Object create(int room) {
        notNegative(room);
        chargeTable(room);
        return create();
    }

    public Object[] rows() { return as(this); }
    public boolean equals(Object other) { return same(other); }
    public int hashCode() { return entrySet().hash(); }
    public String toString() { return text(); }
}

@Models(LinkedHashMap.class)
final class ChainedMap extends HashedMap {
    ChainedMap(Object[] rows) { super(rows); }

    static ChainedMap create() { return new ChainedMap(new Object[] {}); }
    static Object create(Keyed other) { return create().with(other); }

    static Object create(int room) {
        notNegative(room);
        chargeTable(room);
        return create();
    }

    public int visited(Object[] rows, int step) { return exact() ? step : between(0, rows.length - 1); }
}

interface SortedKeyed extends Keyed, Sorted, Standing.AsTreeMap {
    default Object firstKey() { return entries()[end(-1)].key; }
    default Object lastKey() { return entries()[end(1)].key; }
    default Object floorKey(Object key) { return keyAt(near(key, -1, true)); }
    default Object lowerKey(Object key) { return keyAt(near(key, -1, false)); }
    default Object ceilingKey(Object key) { return keyAt(near(key, 1, true)); }
    default Object higherKey(Object key) { return keyAt(near(key, 1, false)); }
    default Object firstEntry() { return isEmpty() ? null : snapshot(end(-1)); }
    default Object lastEntry() { return isEmpty() ? null : snapshot(end(1)); }
    default Object floorEntry(Object key) { return snapshot(near(key, -1, true)); }
    default Object lowerEntry(Object key) { return snapshot(near(key, -1, false)); }
    default Object ceilingEntry(Object key) { return snapshot(near(key, 1, true)); }
    default Object higherEntry(Object key) { return snapshot(near(key, 1, false)); }
    default Object pollFirstEntry() { return isEmpty() ? null : taken(end(-1)); }
    default Object pollLastEntry() { return isEmpty() ? null : taken(end(1)); }

    private Object snapshot(int at) { return at < 0 ? null : new Snapshot(entries()[at].key, entries()[at].value); }

    private Object taken(int at) {
        Object entry = new Snapshot(entries()[at].key, entries()[at].value);
        delete(rows(), at);
        return entry;
    }
}

/** What `partitioningBy` yields. It can only be read. */
record Partition(Object failing, Object passing) implements Standing.AsMap {
    int size() { return 2; }
    Object get(Object key) { return key instanceof Boolean ? getPresent(key) : null; }

    Object getPresent(Object key) {
        if (!(key instanceof Boolean)) {
            throw new NullPointerException();
        }
        return number(key) == 0 ? failing : passing;
    }
}

/** An entry that cannot be changed. */
record Snapshot(Object key, Object value) implements Standing.AsEntry {
    Object getKey() { return key; }
    Object getValue() { return value; }
    public boolean equals(Object other) { return new Entry(key, value).equals(other); }
    public int hashCode() { return new Entry(key, value).hashCode(); }
    public String toString() { return new Entry(key, value).toString(); }
}

@Models({TreeMap.class, NavigableMap.class, SortedMap.class})
final class NaturalMap implements SortedKeyed, Bare {
    NaturalMap(Object[] rows) { }

    static NaturalMap create() { return new NaturalMap(new Object[] {}); }
    static Object create(Map<?, ?> other) { return create().with(as(other)); }
    static OrderedMap create(Comparator<Object> order) { return new OrderedMap(new Object[] {}, order); }
    static Object create(SortedMap<?, ?> other) { return create(((Ordered) other).order()).with(as(other)); }

    public Object[] rows() { return as(this); }
    public Comparator<Object> order() { return null; }
    public boolean equals(Object other) { return same(other); }
    public int hashCode() { return entrySet().hash(); }
    public String toString() { return text(); }
}

record OrderedMap(Object[] rows, Comparator<Object> order) implements SortedKeyed {
    public boolean equals(Object other) { return same(other); }
    public int hashCode() { return entrySet().hash(); }
    public String toString() { return text(); }
}
