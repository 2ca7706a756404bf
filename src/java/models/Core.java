package models;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/**
 * What the models are written over. The front end knows the native methods, and puts each model in the place of its call.
 *
 * <p>In a model, arithmetic never wraps, a cast never fails, and `throw new` evaluates nothing. `new` gives its arguments
 * to the fields in order, and runs no constructor. A static method `create` stands for a constructor of the JDK's.
 */
final class Core {
    private Core() { }

    /** True in the version for runs. The version for bounds needs all of Java's runs, at no lower cost, and may have more. */
    static native boolean exact();

    /** In the version for runs, it is within a constant factor of what the JDK takes, since lower bounds rest on it. */
    static native void charge(long amount);

    /** The JDK has the loops that follow in this method too. A run that proves a lower bound stops at any other. */
    static native void asInJdk();

    /** Any integer, however large. */
    static native int any();

    /** A value that is not worked out. A run stops here. */
    static native <T> T opaque(String what);

    /** A run stops here, and the version for bounds goes on. */
    static native void doubt(String why);

    /** Drops the runs in which it is false. It is no exception. */
    static native void assume(boolean fact);

    /** The same value under another type. */
    static native <T> T as(Object value);

    /** The number in a box, or the ordinal of a constant. */
    static native int number(Object box);

    /** Whether it is known to be a box, a constant of an enum, a primitive or `null`, whatever the run. */
    static native boolean isNumber(Object value);

    /** Whether it may be of one of the user's classes, other than a record that leaves `equals` and `hashCode` as they are. */
    static native boolean isUsers(Object value);

    static native int wrap(int exact);

    static native long wrap(long exact);

    static native void append(Object array, Object item);

    /** Puts the items of an array in the place of those from `from` up to `to`. */
    static native void splice(Object array, int from, int to, Object items);

    /** The same on an array whose length stays. */
    static native void overwrite(Object array, int from, int to, Object items);

    static native <T> T slice(T array, int from, int to);

    static native <T> T join(T first, T second);

    static native <T> T filled(int length, Object item);

    /** For a pattern that is written out: its one character, -1 if it is empty, or -2 for `\s+`. Any other is refused. */
    static native int separator(String pattern);

    /** For a format that is written out, its length and its widths. Any other is refused. */
    static native int room(String format);

    static boolean either() {
        return any() > 0;
    }

    static int between(long least, long greatest) {
        int chosen = any();
        assume(least <= chosen && chosen <= greatest);
        return chosen;
    }

    /** Charges `each` for every binary digit of `count`. */
    static void chargeLog(int count, int each) {
        for (int left = count; left > 0; left /= 2) {
            charge(each);
        }
    }

    /** A hash table is made only when its first key comes, and so it may never be. */
    static void chargeTable(int room) {
        if (!exact()) {
            charge(room);
        }
    }

    /** A new array, with a charge for its items. */
    static <T> T made(T array) {
        Object[] items = as(array);
        charge(items.length);
        return array;
    }

    static <T> T copied(T array) {
        Object[] items = as(array);
        return made(slice(array, 0, items.length));
    }

    static void swap(Object[] items, int i, int j) {
        Object first = items[i];
        items[i] = items[j];
        items[j] = first;
    }

    static void reverse(Object[] items) {
        asInJdk();
        for (int i = 0, j = items.length - 1; i < j; i++, j--) {
            swap(items, i, j);
        }
    }

    static void delete(Object[] items, int at) {
        splice(items, at, at + 1, new Object[] {});
    }

    static void insert(Object[] items, int at, Object item) {
        splice(items, at, at, new Object[] {item});
    }

    static void present(Object value) {
        if (value == null) {
            throw new NullPointerException();
        }
    }

    static void notNegative(long amount) {
        if (amount < 0) {
            throw new IllegalArgumentException();
        }
    }
}

/** The classes and interfaces of the JDK that a model stands for. An input of one of those types has this model. */
@Retention(RetentionPolicy.RUNTIME)
@interface Models {
    Class<?>[] value();
}

/** A model whose objects are just the array that `new` is given. */
interface Bare { }

/** As the type of a parameter, it stands for every type. */
interface Any { }

/** As the type of a parameter, it stands for every interface of java.util.function. */
interface Code {
    Object run();

    Object run(Object argument);

    Object run(Object first, Object second);

    boolean holds(Object argument);
}

/** A variable that a lambda can assign. */
final class Cell {
    long count;
    Object value;

    Cell(long count, Object value) {
        this.count = count;
        this.value = value;
    }
}

/** A model that is below one of these is an instance of the JDK's type, with no need to implement all of it. */
interface Standing {
    @Models(java.util.Collection.class)
    interface AsCollection { }

    @Models(java.util.List.class)
    interface AsList { }

    @Models(java.util.Set.class)
    interface AsSet { }

    @Models(java.util.Map.class)
    interface AsMap { }

    @Models(java.util.PriorityQueue.class)
    interface AsHeap { }

    @Models(java.util.TreeSet.class)
    interface AsTreeSet { }

    @Models(java.util.TreeMap.class)
    interface AsTreeMap { }

    @Models(java.util.Map.Entry.class)
    interface AsEntry { }

    @Models(java.util.stream.Collector.class)
    interface AsCollector { }
}
