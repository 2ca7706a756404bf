package models;

import static models.Core.*;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.EmptyStackException;
import java.util.LinkedList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.Stack;
import java.util.Vector;

/** Its items are its rows, in order. */
abstract class Row<E> implements Items<E>, Bare {
    public Object[] rows() { return as(this); }
    public E item(Object[] rows, int step) { return as(rows[step]); }
    public Object[] items() { return copied(rows()); }
    public String toString() { return text(); }
}

/** What every list can do without a change. */
abstract class Sequence<E> extends Row<E> {
    E get(int at) { return as(rows()[at]); }
    boolean add(E item) { throw new UnsupportedOperationException(); }
    ReadOnly<E> readOnly() { return new ReadOnly<>(this); }
    Part<E> subList(int from, int to) { return new Part<>(this, from, from + slice(rows(), from, to).length); }

    int lastIndexOf(Object wanted) {
        int at = size() - 1;
        asInJdk();
        while (at >= 0 && !AnyObjects.equals(wanted, rows()[at])) {
            at--;
        }
        return at;
    }

    public boolean equals(Object other) {
        if (size() < 0 || !(other instanceof List)) {
            return false;
        }
        Object[] others = ((Items<?>) other).rows();
        asInJdk();
        for (int i = 0; i < size() && i < others.length; i++) {
            if (!AnyObjects.equals(rows()[i], others[i])) {
                return false;
            }
        }
        return size() == others.length;
    }

    public int hashCode() {
        long hash = 1;
        asInJdk();
        for (Object item : rows()) {
            int own = AnyObjects.hashCode(item);
            hash = exact() ? (31 * hash + own) % Bits.TWO_TO_32 : 0;
        }
        return exact() ? (int) hash : any();
    }
}

/** A list that cannot be changed, as from `List.of`. */
final class Frozen<E> extends Sequence<E> implements Standing.AsList {
    Frozen(Object[] rows) { }

    public boolean contains(Object wanted) { return indexOf(wanted) >= 0; }

    public int indexOf(Object wanted) {
        if (wanted == null) {
            doubt("this list may refuse to look for `null`");
        }
        return super.indexOf(wanted);
    }
}

/** An array seen as a list. */
class Fixed<E> extends Sequence<E> implements Standing.AsList {
    Fixed(Object[] rows) { }

    E set(int at, E item) {
        E old = get(at);
        rows()[at] = item;
        return old;
    }

    /** The rows, for a change that keeps their number. */
    Object[] changing() { return rows(); }

    void sort(Comparator<Object> order) { Sorting.sort(rows(), 0, size(), order); }

    void replaceAll(Code change) {
        asInJdk();
        for (int i = 0; i < size(); i++) {
            rows()[i] = change.run(rows()[i]);
        }
    }
}

/** What `unmodifiableList` yields. */
record ReadOnly<E>(Sequence<E> list) implements Items<E>, Standing.AsList {
    public Object[] rows() { return list.rows(); }
    public E item(Object[] rows, int step) { return as(rows[step]); }
    E get(int at) { return list.get(at); }
    public String toString() { return text(); }
    public boolean equals(Object other) { return list.equals(other); }
    public int hashCode() { return list.hashCode(); }
}

/** What `subList` yields. It can only be read. */
record Part<E>(Sequence<E> whole, int from, int to) implements Items<E>, Standing.AsList {
    public Object[] rows() { return slice(whole.rows(), from, to); }
    public E item(Object[] rows, int step) { return whole.get(from + step); }
    public int size() { return to - from; }
    E get(int at) { return whole.get(from + AnyObjects.checkIndex(at, size())); }
    public String toString() { return text(); }
    public boolean equals(Object other) { return new Frozen<>(items()).equals(other); }
    public int hashCode() { return new Frozen<>(items()).hashCode(); }
}

@Models({ArrayList.class, List.class, Collection.class, Iterable.class})
class Listed<E> extends Fixed<E> implements Changing<E> {
    Listed(Object[] rows) { super(rows); }

    static Object create() { return new Listed<>(new Object[] {}); }
    static Object create(Items<?> others) { return new Listed<>(others.items()); }

    static Object create(int room) {
        notNegative(room);
        charge(room);
        return create();
    }

    static Object of() { return new Frozen<>(new Object[] {}); }
    static Object of(Object a) { return of(new Object[] {a}); }
    static Object of(Object a, Object b) { return of(new Object[] {a, b}); }
    static Object of(Object a, Object b, Object c) { return of(new Object[] {a, b, c}); }
    static Object of(Object a, Object b, Object c, Object d) { return of(new Object[] {a, b, c, d}); }
    static Object of(Object a, Object b, Object c, Object d, Object e) { return of(new Object[] {a, b, c, d, e}); }
    static Object copyOf(Items<?> others) { return of(others.items()); }

    static Object of(Object[] items) {
        if (exact()) {
            for (Object item : items) {
                present(item);
            }
        }
        return new Frozen<>(copied(items));
    }

    public boolean add(E item) {
        append(rows(), item);
        charge(1);
        return true;
    }

    void add(int at, E item) {
        insert(rows(), at, item);
        pass(at);
    }

    public boolean addAll(Items<E> others) {
        Object[] more = others.items();
        splice(rows(), size(), size(), more);
        return more.length > 0;
    }

    E remove(int at) {
        E old = as(rows()[at]);
        drop(at);
        return old;
    }

    public void drop(int at) {
        pass(at);
        delete(rows(), at);
    }

    /** The charge for a change at this place. */
    void pass(int at) { charge(size() - at); }
}

@Models({Stack.class, Vector.class})
final class Stacked<E> extends Listed<E> {
    Stacked(Object[] rows) { super(rows); }

    static Object create() { return new Stacked<>(new Object[] {}); }
    static Object create(Items<?> others) { return new Stacked<>(others.items()); }

    static Object create(int room) {
        notNegative(room);
        charge(room);
        return create();
    }

    boolean empty() { return isEmpty(); }

    E push(E item) {
        add(item);
        return item;
    }

    E peek() {
        if (isEmpty()) {
            throw new EmptyStackException();
        }
        return get(size() - 1);
    }

    E pop() {
        E top = peek();
        splice(rows(), size() - 1, size(), new Object[] {});
        charge(1);
        return top;
    }
}

/** Both ends cost 1. */
interface Ends<E> extends Changing<E> {
    /** Whether it takes this item. */
    void admit(E item);

    default void addFirst(E item) {
        admit(item);
        insert(rows(), 0, item);
        charge(1);
    }

    default void addLast(E item) {
        admit(item);
        append(rows(), item);
        charge(1);
    }

    default void some() {
        if (isEmpty()) {
            throw new NoSuchElementException();
        }
    }

    default E getFirst() {
        some();
        return as(rows()[0]);
    }

    default E getLast() {
        some();
        return as(rows()[size() - 1]);
    }

    default E removeFirst() {
        E first = getFirst();
        splice(rows(), 0, 1, new Object[] {});
        charge(1);
        return first;
    }

    default E removeLast() {
        E last = getLast();
        splice(rows(), size() - 1, size(), new Object[] {});
        charge(1);
        return last;
    }

    default boolean offerFirst(E item) {
        addFirst(item);
        return true;
    }

    default boolean offerLast(E item) {
        addLast(item);
        return true;
    }

    default E peekFirst() { return isEmpty() ? null : as(rows()[0]); }
    default E peekLast() { return isEmpty() ? null : as(rows()[size() - 1]); }
    default E pollFirst() { return isEmpty() ? null : removeFirst(); }
    default E pollLast() { return isEmpty() ? null : removeLast(); }
    default boolean offer(E item) { return offerLast(item); }
    default void push(E item) { addFirst(item); }
    default E pop() { return removeFirst(); }
    default E remove() { return removeFirst(); }
    default E poll() { return pollFirst(); }
    default E peek() { return peekFirst(); }
    default E element() { return getFirst(); }
}

@Models(LinkedList.class)
final class Linked<E> extends Listed<E> implements Ends<E> {
    Linked(Object[] rows) { super(rows); }

    static Object create() { return new Linked<>(new Object[] {}); }
    static Object create(Items<?> others) { return new Linked<>(others.items()); }

    public void admit(E item) { }

    /** It is walked from the nearer end. */
    void pass(int at) { charge(1 + Arithmetic.min(at, size() - at)); }

    E get(int at) {
        pass(at);
        return as(rows()[at]);
    }
}

@Models({ArrayDeque.class, Deque.class, Queue.class})
final class Ring<E> extends Row<E> implements Ends<E> {
    Ring(Object[] rows) { }

    static Object create() { return new Ring<>(new Object[] {}); }

    static Object create(int room) {
        charge(room);
        return create();
    }

    static Object create(Items<Object> others) {
        Ring<Object> ring = new Ring<>(new Object[] {});
        ring.addAll(others);
        return ring;
    }

    public void admit(E item) {
        if (exact()) {
            present(item);
        }
    }

    public boolean add(E item) { return offerLast(item); }

    public void drop(int at) {
        charge(1 + Arithmetic.min(at, size() - at));
        delete(rows(), at);
    }
}
