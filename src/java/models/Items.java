package models;

import static models.Core.*;

import java.util.Iterator;
import java.util.NoSuchElementException;

/** A collection, or a view of one. As the type of a parameter, it stands for Collection and its kin. */
interface Items<E> extends Iterable<E> {
    /** The array that has a row for each item. */
    Object[] rows();

    /** What a walk finds at this step. Where the order is not kept, the version for bounds finds any item. */
    E item(Object[] rows, int step);

    default int size() { return rows().length; }
    default boolean isEmpty() { return rows().length == 0; }
    default Iterator<E> iterator() { return new Cursor<>(this, new Place(0, size(), false)); }
    default Object[] toArray() { return items(); }
    default Object[] toArray(Code maker) { return toArray((Object[]) maker.run(0)); }
    default Stream stream() { return new Stream(Pipeline.over(this), size()); }

    /** The items in a new array. */
    default Object[] items() {
        Object[] all = {};
        asInJdk();
        for (E item : this) {
            append(all, item);
        }
        return all;
    }

    default Object[] toArray(Object[] room) {
        Object[] all = items();
        if (room.length < all.length) {
            return all;
        }
        ArrayTools.put(all, room, 0);
        if (room.length > all.length) {
            room[all.length] = null;
        }
        return room;
    }

    default void forEach(Code action) {
        asInJdk();
        for (E item : this) {
            action.run(item);
        }
    }

    default int indexOf(Object wanted) {
        if (!exact() && isNumber(wanted)) {
            charge(size());
            return between(-1, size() - 1);
        }
        asInJdk();
        for (int i = 0; i < size(); i++) {
            if (AnyObjects.equals(wanted, item(rows(), i))) {
                return i;
            }
        }
        return -1;
    }

    default boolean contains(Object wanted) { return indexOf(wanted) >= 0; }

    default boolean containsAll(Items<?> others) {
        asInJdk();
        for (Object other : others) {
            if (!contains(other)) {
                return false;
            }
        }
        return true;
    }

    /** As `toString` has it. */
    default String text() {
        return Text.of(join(join(new char[] {'['}, as(Text.join(as(", "), this))), new char[] {']'}));
    }
}

/** One that can be changed. */
interface Changing<E> extends Items<E> {
    boolean add(E item);

    /** Takes out what a walk has found at this step. */
    void drop(int step);

    default void clear() {
        charge(size());
        splice(rows(), 0, size(), new Object[] {});
    }

    default boolean remove(Object wanted) {
        int at = indexOf(wanted);
        if (at >= 0) {
            drop(at);
        }
        return at >= 0;
    }

    default boolean addAll(Items<E> others) {
        int before = size();
        asInJdk();
        for (Object other : others.items()) {
            add(as(other));
        }
        return size() > before;
    }

    default boolean removeIf(Code test) { return keep(item -> !test.holds(item)); }
    default boolean removeAll(Items<?> others) { return others.size() >= 0 && keep(item -> !others.contains(item)); }
    default boolean retainAll(Items<?> others) { return others.size() >= 0 && keep(item -> others.contains(item)); }

    default boolean keep(Test test) {
        Object[] kept = {};
        int before = size();
        for (E item : this) {
            if (test.holds(item)) {
                append(kept, item);
            }
        }
        splice(rows(), 0, before, kept);
        return size() < before;
    }
}

interface Test {
    boolean holds(Object item);
}

/** Where an iterator stands, and the size that it expects. */
final class Place {
    int step;
    int size;
    boolean canRemove;

    Place(int step, int size, boolean canRemove) {
        this.step = step;
        this.size = size;
        this.canRemove = canRemove;
    }
}

record Cursor<E>(Items<E> over, Place place) implements Iterator<E> {
    private static final String CHANGED = "the collection has changed under its iterator";

    public boolean hasNext() {
        if (over.size() != place.size) {
            doubt(CHANGED);
            return either();
        }
        return place.step < place.size;
    }

    public E next() {
        if (over.size() != place.size) {
            doubt(CHANGED);
            return over.item(over.rows(), between(0, over.size() - 1));
        } else if (place.step >= place.size) {
            throw new NoSuchElementException();
        }
        charge(1);
        place.step++;
        place.canRemove = true;
        return over.item(over.rows(), place.step - 1);
    }

    public void remove() {
        if (!place.canRemove) {
            throw new IllegalStateException();
        } else if (over.size() != place.size) {
            doubt(CHANGED);
        }
        place.step--;
        place.size--;
        place.canRemove = false;
        ((Changing<E>) over).drop(place.step);
    }
}
