package models;

import static models.Core.*;

import java.util.Comparator;
import java.util.NoSuchElementException;
import java.util.PriorityQueue;

/** What has an order of its own. */
interface Ordered {
    /** It is `null` for the natural order. */
    Comparator<Object> order();

    default int compare(Object a, Object b) { return Sorting.compare(order(), a, b); }
}

/** A binary heap in a run. The version for bounds keeps the items in any order. */
interface Heap<E> extends Changing<E>, Ordered, Standing.AsHeap {
    default E item(Object[] rows, int step) { return as(rows[exact() ? step : between(0, rows.length - 1)]); }
    default boolean offer(E item) { return add(item); }
    default E peek() { return isEmpty() ? null : item(rows(), 0); }
    default E poll() { return isEmpty() ? null : remove(); }

    default boolean add(E item) {
        append(rows(), item);
        if (exact()) {
            present(item);
            if (size() == 1 && order() == null && !(item instanceof Comparable)) {
                throw new ClassCastException();
            }
            rise(size() - 1);
        } else {
            sift(1);
        }
        return true;
    }

    default E remove() {
        if (isEmpty()) {
            throw new NoSuchElementException();
        }
        int at = exact() ? 0 : between(0, size() - 1);
        E least = as(rows()[at]);
        take(at);
        return least;
    }

    default boolean remove(Object wanted) {
        int at = indexOf(wanted);
        if (at >= 0) {
            take(exact() ? at : between(0, size() - 1));
        }
        return at >= 0;
    }

    default void drop(int step) {
        doubt("the order of a heap after its iterator has changed it is not worked out");
        take(between(0, size() - 1));
    }

    default boolean keep(Test test) {
        boolean hasChanged = Changing.super.keep(test);
        arrange();
        return hasChanged;
    }

    default void take(int at) {
        if (exact()) {
            swap(rows(), at, size() - 1);
            delete(rows(), size() - 1);
            if (at < size() && sink(at) == at) {
                rise(at);
            }
        } else {
            sift(2);
            delete(rows(), at);
        }
    }

    /** Makes a heap of any rows, with two comparisons for each. */
    default void arrange() {
        if (exact()) {
            for (int at = size() / 2 - 1; at >= 0; at--) {
                sink(at);
            }
        } else {
            for (int i = 0; i < size(); i++) {
                Sorting.compareAny(order(), rows());
                Sorting.compareAny(order(), rows());
            }
        }
    }

    private void sift(int comparisons) {
        for (int left = size(); left > 0; left /= 2) {
            Sorting.compareAny(order(), rows());
            if (comparisons > 1) {
                Sorting.compareAny(order(), rows());
            }
        }
    }

    private void rise(int from) {
        for (int at = from; at > 0 && compare(rows()[at], rows()[(at - 1) / 2]) < 0; at = (at - 1) / 2) {
            swap(rows(), at, (at - 1) / 2);
        }
    }

    private int sink(int from) {
        int at = from;
        while (2 * at + 1 < size()) {
            int child = 2 * at + 1;
            if (child + 1 < size() && compare(rows()[child], rows()[child + 1]) > 0) {
                child++;
            }
            if (compare(rows()[at], rows()[child]) <= 0) {
                break;
            }
            swap(rows(), at, child);
            at = child;
        }
        return at;
    }
}

@Models(PriorityQueue.class)
final class NaturalHeap<E> implements Heap<E>, Bare {
    NaturalHeap(Object[] rows) { }

    static Object create() { return new NaturalHeap<>(new Object[] {}); }
    static Object create(Comparator<Object> order) { return new OrderedHeap<>(new Object[] {}, order); }

    static Object create(int room) {
        notNegative(room - 1);
        charge(room);
        return create();
    }

    static Object create(int room, Comparator<Object> order) {
        notNegative(room - 1);
        charge(room);
        return create(order);
    }

    static Object create(PriorityQueue<?> other) {
        Heap<?> heap = as(other);
        return new OrderedHeap<>(heap.items(), heap.order());
    }

    static Object create(java.util.Collection<?> others) {
        if (others instanceof Ordered) {
            return new OrderedHeap<>(((Items<?>) others).items(), ((Ordered) others).order());
        }
        NaturalHeap<Object> heap = new NaturalHeap<>(((Items<?>) others).items());
        if (exact()) {
            for (Object item : heap.rows()) {
                present(item);
            }
        }
        heap.arrange();
        return heap;
    }

    public Object[] rows() { return as(this); }
    public Comparator<Object> order() { return null; }
    public String toString() { return text(); }
}

record OrderedHeap<E>(Object[] rows, Comparator<Object> order) implements Heap<E> {
    public String toString() { return text(); }
}
