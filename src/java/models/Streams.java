package models;

import static models.Core.*;

import java.util.Comparator;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

interface Sink {
    void take(Object item);
}

interface Stop {
    boolean isDue();
}

interface Change {
    Object of(Object item);
}

/** Hands its items on, one by one, until it is told to stop. */
interface Source {
    void feed(Sink sink, Stop stop);
}

/** A sequential stream. It is taken to be used once, as the JDK demands. */
interface Pipeline {
    Source source();

    /** It is negative unless the JDK knows it without a walk. */
    long size();

    /** A stream of its own kind. */
    Pipeline like(Source source, long size);

    /** The natural order of its items. */
    Comparator<Object> natural();

    static Source over(Object[] items) {
        return (sink, stop) -> {
            asInJdk();
            for (int i = 0; i < items.length && !stop.isDue(); i++) {
                sink.take(items[i]);
            }
        };
    }

    static Source over(Items<?> items) {
        return (sink, stop) -> {
            asInJdk();
            for (Object item : items) {
                if (stop.isDue()) {
                    break;
                }
                sink.take(item);
            }
        };
    }

    static Source range(long from, long to) {
        return (sink, stop) -> {
            asInJdk();
            for (long i = from; i < to && !stop.isDue(); i++) {
                sink.take(as(i));
            }
        };
    }

        static Source iterated(Object first, Code next) {
        return (sink, stop) -> {
            Object item = first;
            asInJdk();
            for (boolean isFirst = true; !stop.isDue(); isFirst = false) {
                if (!isFirst) {
                    item = next.run(item);
                }
                sink.take(item);
            }
        };
    }

    default void each(Sink sink) { source().feed(sink, () -> false); }
    default Source changed(Change change) { return (sink, stop) -> source().feed(item -> sink.take(change.of(item)), stop); }
    default void forEach(Code action) { each(item -> action.run(item)); }
    default void forEachOrdered(Code action) { forEach(action); }
    default Object map(Code change) { return like(changed(item -> change.run(item)), size()); }
    default Object mapToInt(Code change) { return new Ints(changed(item -> change.run(item)), size()); }
    default Object mapToLong(Code change) { return new Longs(changed(item -> change.run(item)), size()); }
    default Object mapToDouble(Code change) { return new Doubles(changed(item -> change.run(item))); }
    default Object mapToObj(Code change) { return new Stream(changed(item -> change.run(item)), size()); }
    default boolean anyMatch(Code test) { return finds(item -> test.holds(item)); }
    default boolean noneMatch(Code test) { return !anyMatch(test); }
    default boolean allMatch(Code test) { return !finds(item -> !test.holds(item)); }
    default Object findAny() { return findFirst(); }
    default Object sorted() { return sorted(natural()); }
    default Object min() { return min(natural()); }
    default Object max() { return max(natural()); }
    default Object min(Comparator<Object> order) { return reduce(as((Fold) (a, b) -> order.compare(a, b) <= 0 ? a : b)); }
    default Object max(Comparator<Object> order) { return reduce(as((Fold) (a, b) -> order.compare(a, b) >= 0 ? a : b)); }

    default Object filter(Code test) {
        return like((sink, stop) -> source().feed(item -> {
            if (test.holds(item)) {
                sink.take(item);
            }
        }, stop), -1);
    }

        default Object peek(Code action) {
        return like(changed(item -> {
            action.run(item);
            return item;
        }), size());
    }

    default Object takeWhile(Code test) {
        return like((sink, stop) -> {
            Cell failed = new Cell(0, null);
            source().feed(item -> {
                if (failed.count == 0 && test.holds(item)) {
                    sink.take(item);
                } else {
                    failed.count = 1;
                }
            }, () -> failed.count > 0 || stop.isDue());
        }, -1);
    }

    default Object dropWhile(Code test) {
        return like((sink, stop) -> {
            Cell failed = new Cell(0, null);
            source().feed(item -> {
                if (failed.count > 0 || !test.holds(item)) {
                    failed.count = 1;
                    sink.take(item);
                }
            }, stop);
        }, -1);
    }

    default Object flatMapToInt(Code expand) { return new Ints(((Pipeline) flatMap(expand)).source(), -1); }

    default Object flatMap(Code expand) {
        return like((sink, stop) -> source().feed(item -> {
            Pipeline inner = as(expand.run(item));
            if (inner != null) {
                inner.source().feed(sink, stop);
            }
        }, stop), -1);
    }

    default Object distinct() {
        return like((sink, stop) -> {
            HashedSet<Object> seen = HashedSet.create();
            source().feed(item -> {
                if (seen.add(boxed(item))) {
                    sink.take(item);
                }
            }, stop);
        }, -1);
    }

    default Object followedBy(Pipeline other) {
        return like((sink, stop) -> {
            source().feed(sink, stop);
            other.source().feed(sink, stop);
        }, size() < 0 || other.size() < 0 ? -1 : size() + other.size());
    }

    /** The items are at most so large. */
    default Statistics statistics(long most) {
        Statistics all = new Statistics(0, 0, most, -most - 1);
        each(item -> all.take(as(item)));
        return all;
    }

    default Object boxed(Object item) { return item; }

    default Object sorted(Comparator<Object> order) {
        return like((sink, stop) -> {
            Object[] all = toArray();
            Sorting.sort(all, 0, all.length, order);
            over(all).feed(sink, stop);
        }, size());
    }

    default Object limit(long most) {
        notNegative(most);
        return like((sink, stop) -> {
            Cell taken = new Cell(0, null);
            source().feed(item -> {
                taken.count++;
                sink.take(item);
            }, () -> taken.count >= most || stop.isDue());
        }, Arithmetic.min(size(), most));
    }

    default Object skip(long count) {
        notNegative(count);
        return like((sink, stop) -> {
            Cell passed = new Cell(0, null);
            source().feed(item -> {
                if (passed.count++ >= count) {
                    sink.take(item);
                }
            }, stop);
        }, size() < 0 ? -1 : Arithmetic.max(size() - count, 0));
    }

    default Object[] toArray() {
        Object[] all = {};
        each(item -> append(all, item));
        return all;
    }

    default long count() {
        if (size() >= 0) {
            return size();
        }
        Cell seen = new Cell(0, null);
        each(item -> seen.count++);
        return seen.count;
    }

    default long total() {
        Cell sum = new Cell(0, null);
        each(item -> sum.count += number(item));
        return sum.count;
    }

    default Object average() {
        Cell seen = new Cell(0, null);
        each(item -> seen.count++);
        return new Maybe(seen.count == 0 ? null : Double.valueOf(seen.count));
    }

    private boolean finds(Test test) {
        Cell found = new Cell(0, null);
        source().feed(item -> found.count = test.holds(item) ? 1 : 0, () -> found.count > 0);
        return found.count > 0;
    }

    default Object findFirst() {
        Cell first = new Cell(0, null);
        source().feed(item -> first.value = AnyObjects.requireNonNull(item), () -> first.value != null);
        return new Maybe(first.value);
    }

    default Object reduce(Any start, Code combine) {
        Cell sofar = new Cell(0, start);
        each(item -> sofar.value = combine.run(sofar.value, item));
        return sofar.value;
    }

    default Object reduce(Code combine) {
        Cell sofar = new Cell(0, null);
        each(item -> sofar.value = sofar.count++ == 0 ? item : combine.run(sofar.value, item));
        return new Maybe(sofar.count == 0 ? null : AnyObjects.requireNonNull(sofar.value));
    }

    interface Fold {
        Object of(Object sofar, Object item);
    }
}

@Models(java.util.stream.Stream.class)
record Stream(Source source, long size) implements Pipeline {
    static Object of(Object[] items) { return ArrayTools.stream(items); }
    static Object of(Object item) { return of(new Object[] {item}); }
        static Object iterate(Object first, Code next) { return new Stream(Pipeline.iterated(first, next), -1); }
    static Object iterate(Object first, Code test, Code next) { return ((Stream) iterate(first, next)).takeWhile(test); }
    static Object concat(Stream first, Stream second) { return first.followedBy(second); }

    public Pipeline like(Source other, long count) { return new Stream(other, count); }
    public Comparator<Object> natural() { return null; }
    Object toList() { return new Frozen<>(toArray()); }
    Object collect(java.util.stream.Collector<?, ?, ?> collector) { return ((Gathering) (Object) collector).gather(this); }

    Object[] toArray(Code maker) {
        Object[] all = toArray(), room = as(maker.run(number(all.length)));
        if (room.length != all.length) {
            throw new IllegalStateException();
        }
        ArrayTools.put(all, room, 0);
        return room;
    }
}

@Models(IntStream.class)
record Ints(Source source, long size) implements Pipeline {
    static Object of(int[] items) { return ArrayTools.stream(items); }
        static Object iterate(int first, Code next) { return new Ints(Pipeline.iterated(as(first), next), -1); }
    static Object iterate(int first, Code test, Code next) { return ((Ints) iterate(first, next)).takeWhile(test); }
    static Object range(int from, int to) { return new Ints(Pipeline.range(from, to), Arithmetic.max(to - from, 0)); }
    static Object rangeClosed(int from, int to) { return range(from, to + 1); }

    public Pipeline like(Source other, long count) { return new Ints(other, count); }
    public Comparator<Object> natural() { return (a, b) -> Arithmetic.sign(number(a) - number(b)); }
    public Object boxed(Object item) { return Integer.valueOf(number(item)); }
    Object boxed() { return new Stream(changed(item -> boxed(item)), size); }
    Object asLongStream() { return new Longs(source, size); }
    Object summaryStatistics() { return statistics(Integer.MAX_VALUE); }
    int sum() { return wrap((int) as(total())); }
}

@Models(LongStream.class)
record Longs(Source source, long size) implements Pipeline {
    static Object of(long[] items) { return ArrayTools.stream(items); }
        static Object iterate(long first, Code next) { return new Longs(Pipeline.iterated(as(first), next), -1); }
    static Object iterate(long first, Code test, Code next) { return ((Longs) iterate(first, next)).takeWhile(test); }
    static Object range(long from, long to) { return new Longs(Pipeline.range(from, to), Arithmetic.max(to - from, 0)); }
    static Object rangeClosed(long from, long to) { return range(from, to + 1); }

    public Pipeline like(Source other, long count) { return new Longs(other, count); }
    public Comparator<Object> natural() { return (a, b) -> Arithmetic.sign(number(a) - number(b)); }
    public Object boxed(Object item) { return Long.valueOf((long) as(item)); }
    Object boxed() { return new Stream(changed(item -> boxed(item)), size); }
    Object summaryStatistics() { return statistics(Long.MAX_VALUE); }
    long sum() { return wrap(total()); }
}

@Models({java.util.IntSummaryStatistics.class, java.util.LongSummaryStatistics.class})
final class Statistics {
    private long count, sum, min, max;

    Statistics(long count, long sum, long min, long max) {
        this.count = count;
        this.sum = sum;
        this.min = min;
        this.max = max;
    }

    void take(long item) {
        count++;
        sum += item;
        min = Arithmetic.min(min, item);
        max = Arithmetic.max(max, item);
    }

    long getCount() { return count; }
    long getSum() { return wrap(sum); }
    long getMin() { return min; }
    long getMax() { return max; }
    double getAverage() { return count; }
    public String toString() { return opaque("the text of statistics"); }
}

@Models(java.util.stream.DoubleStream.class)
record Doubles(Source source) {
    Object average() { return new Longs(source, -1).average(); }
    Object min() { return average(); }
    Object max() { return average(); }

    double sum() {
        source.feed(item -> { }, () -> false);
        return 0.0;
    }
}

/** A collector is a function of the whole stream. */
record Gathering(Whole whole) implements Standing.AsCollector {
    Object gather(Stream stream) { return whole.of(stream); }

    interface Whole {
        Object of(Stream stream);
    }
}

@Models(Collectors.class)
final class Gatherings {
    private Gatherings() { }

    static Gathering toList() { return new Gathering(stream -> new Listed<>(stream.toArray())); }
    static Gathering toSet() { return new Gathering(stream -> into(HashedSet.create(), stream)); }
    static Gathering toCollection(Code maker) { return new Gathering(stream -> into(as(maker.run()), stream)); }
    static Gathering joining() { return joining(as("")); }
    static Gathering joining(Chars glue) { return new Gathering(stream -> joined(glue, stream)); }
    static Gathering counting() { return new Gathering(stream -> Long.valueOf(new Stream(stream.source(), -1).count())); }
    static Gathering summingInt(Code amount) { return new Gathering(stream -> Integer.valueOf(((Ints) stream.mapToInt(amount)).sum())); }
    static Gathering summingLong(Code amount) { return new Gathering(stream -> Long.valueOf(((Longs) stream.mapToLong(amount)).sum())); }
            static Gathering summarizingInt(Code amount) { return new Gathering(stream -> ((Ints) stream.mapToInt(amount)).summaryStatistics()); }
    static Gathering summarizingLong(Code amount) { return new Gathering(stream -> ((Longs) stream.mapToLong(amount)).summaryStatistics()); }
    static Gathering averagingInt(Code amount) { return averagingDouble(amount); }
    static Gathering averagingLong(Code amount) { return averagingDouble(amount); }
    static Gathering averagingDouble(Code amount) { return summingDouble(amount); }
    static Gathering summingDouble(Code amount) { return new Gathering(stream -> Double.valueOf(((Doubles) stream.mapToDouble(amount)).sum())); }
    static Gathering minBy(Comparator<Object> order) { return new Gathering(stream -> stream.min(order)); }
    static Gathering maxBy(Comparator<Object> order) { return new Gathering(stream -> stream.max(order)); }
    static Gathering collectingAndThen(java.util.stream.Collector<?, ?, ?> first, Code finish) { return new Gathering(stream -> finish.run(stream.collect(first))); }
    static Gathering groupingBy(Code key) { return new Gathering(stream -> groups(key, stream)); }

    static Gathering joining(Chars glue, Chars before, Chars after) {
        return new Gathering(stream -> before.substring(0).concat(as(joining(glue).gather(stream))).concat(after.substring(0)));
    }

    static Gathering mapping(Code change, java.util.stream.Collector<?, ?, ?> next) {
        return new Gathering(stream -> ((Stream) stream.map(change)).collect(next));
    }

    static Gathering groupingBy(Code key, java.util.stream.Collector<?, ?, ?> next) {
        return new Gathering(stream -> {
            if (!exact()) {
                return inAnyGroups(key, next, stream);
            }
            HashedMap results = HashedMap.create();
            for (Entry group : groups(key, stream).entries()) {
                append(results, new Entry(group.key, ((Items<?>) group.value).stream().collect(next)));
            }
            return results;
        });
    }

    static Gathering partitioningBy(Code test) { return partitioningBy(test, as(toList())); }

    static Gathering partitioningBy(Code test, java.util.stream.Collector<?, ?, ?> next) {
        return new Gathering(stream -> {
            Object[] failing = {}, passing = {};
            stream.each(item -> {
                if (test.holds(item)) {
                    append(passing, item);
                } else {
                    append(failing, item);
                }
            });
            return new Partition(collected(failing, next), collected(passing, next));
        });
    }

    static Gathering toMap(Code key, Code value) {
        return toMap(key, value, as((Pipeline.Fold) (a, b) -> {
            throw new IllegalStateException();
        }));
    }

    static Gathering toMap(Code key, Code value, Code combine) {
        return new Gathering(stream -> {
            HashedMap map = HashedMap.create();
            stream.each(item -> map.merge(key.run(item), value.run(item), combine));
            return map;
        });
    }

    private static Object joined(Chars glue, Stream stream) {
        present(glue);
        Builder all = Builder.create();
        Cell seen = new Cell(0, null);
        stream.each(item -> {
            if (seen.count > 0) {
                Builder.extend(all.units(), glue.units());
            }
            Builder.extend(all.units(), as(Text.operand(item)));
            seen.count = 1;
        });
        return Text.of(all.units());
    }

    private static Object into(Changing<Object> all, Stream stream) {
        stream.each(item -> all.add(item));
        return all;
    }

    private static Object collected(Object[] items, java.util.stream.Collector<?, ?, ?> next) {
        return new Stream(Pipeline.over(items), items.length).collect(next);
    }

    /** Each group is a part of one array, so that the search sees that their sizes add up. */
    private static HashedMap inAnyGroups(Code key, java.util.stream.Collector<?, ?, ?> next, Stream stream) {
        HashedSet<Object> names = HashedSet.create();
        Object[] all = {};
        stream.each(item -> {
            names.add(AnyObjects.requireNonNull(key.run(item)));
            append(all, item);
        });
        Sorting.shuffle(all, 0, all.length);
        HashedMap results = HashedMap.create();
        for (int from = 0; from < all.length; ) {
            int to = between(from + 1, all.length);
            append(results, new Entry(names.rows()[names.anywhere()], collected(slice(all, from, to), next)));
            from = to;
        }
        return results;
    }

    private static HashedMap groups(Code key, Stream stream) {
        HashedMap groups = HashedMap.create();
        stream.each(item -> {
            Object name = AnyObjects.requireNonNull(key.run(item));
            append(groups.computeIfAbsentPresent(name, as((Change) absent -> Listed.create())), item);
        });
        return groups;
    }
}

@Models(Function.class)
final class Functions {
    private Functions() { }

    static Function<Object, Object> identity() { return item -> item; }
}

@Models({Optional.class, OptionalInt.class, OptionalLong.class, OptionalDouble.class})
record Maybe(Object value) {
    static Maybe empty() { return new Maybe(null); }
    static Maybe of(Any value) { return new Maybe(AnyObjects.requireNonNull(value)); }
    static Maybe ofNullable(Object value) { return new Maybe(value); }

    boolean isPresent() { return value != null; }
    boolean isEmpty() { return value == null; }
    Object getAsInt() { return get(); }
    Object getAsLong() { return get(); }
    Object getAsDouble() { return get(); }
    Object orElseThrow() { return get(); }
    Object orElse(Any other) { return value != null ? value : other; }
    Object orElseGet(Code other) { return value != null ? value : other.run(); }
    Maybe map(Code change) { return new Maybe(value == null ? null : change.run(value)); }
        Object flatMap(Code change) { return value == null ? this : AnyObjects.requireNonNull(change.run(value)); }
    Object or(Code other) { return value != null ? this : AnyObjects.requireNonNull(other.run()); }
    Maybe filter(Code test) { return new Maybe(value != null && test.holds(value) ? value : null); }
    public boolean equals(Object other) { return other instanceof Maybe && AnyObjects.equals(value, ((Maybe) other).value); }
    public int hashCode() { return AnyObjects.hashCode(value); }

    Object get() {
        if (value == null) {
            throw new NoSuchElementException();
        }
        return value;
    }

    Object orElseThrow(Code exception) {
        if (value == null) {
            throw (RuntimeException) exception.run();
        }
        return value;
    }

        void ifPresentOrElse(Code action, Code otherwise) {
        if (value != null) {
            action.run(value);
        } else {
            otherwise.run();
        }
    }

    void ifPresent(Code action) {
        if (value != null) {
            action.run(value);
        }
    }
}
