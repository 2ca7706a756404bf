import java.util.*;
import java.util.function.*;
import java.util.stream.*;

class Pipelines {
    static int sum(int[] a) { return Arrays.stream(a).filter(x -> x % 2 == 0).map(x -> x * x).sum(); }
    static long extremes(int[] a) { return Arrays.stream(a).max().getAsInt() - IntStream.of(a).min().orElse(7) + Arrays.stream(a).asLongStream().sum(); }
    static int[] window(int[] a, int n) { return Arrays.stream(a).distinct().sorted().skip(1).limit(n).toArray(); }
    static boolean[] matches(int[] a) { return new boolean[] {Arrays.stream(a).anyMatch(x -> 6 / x > 2), Arrays.stream(a).allMatch(x -> x > 0), Arrays.stream(a).noneMatch(x -> x == 3)}; }
    static long counted(List<Integer> list) { return list.stream().map(x -> 1 / x).count() + list.stream().filter(Objects::nonNull).count(); }
    static Integer first(List<Integer> list) { return list.stream().filter(x -> x > 1).findFirst().map(x -> x + 1).orElse(null); }
    static int product(int n) { return IntStream.rangeClosed(1, n % 20).reduce(1, (a, b) -> a * b); }
    static List<String> mapped(int n) { return IntStream.range(0, n % 9).mapToObj(Integer::toString).collect(Collectors.toList()); }
    static String joined(List<String> list) { return list.stream().sorted().map(String::toUpperCase).collect(Collectors.joining(", ", "<", ">")); }
    static String flat(List<List<Integer>> rows) { return rows.stream().flatMap(List::stream).toList().toString(); }
    static String longest(List<String> list) { return list.stream().max(Comparator.comparingInt(String::length)).orElseThrow(); }
    static String[] array(List<String> list) { return list.stream().toArray(String[]::new); }
    static List<Integer> both(List<Integer> a, List<Integer> b) { return Stream.concat(a.stream(), b.stream().filter(x -> 6 / x > 0)).limit(4).toList(); }
    static long[] spread(int[] a) { var all = Arrays.stream(a).summaryStatistics(); return new long[] {all.getCount(), all.getSum(), all.getMin(), all.getMax()}; }
    static long[] spreadWide(long[] a) { var all = Arrays.stream(a).summaryStatistics(); return new long[] {all.getSum(), all.getMin(), all.getMax()}; }
    static int letters(String s) { return s.chars().boxed().collect(Collectors.toSet()).size(); }
    static Long tally(List<Integer> list) { return list.stream().collect(Collectors.groupingBy(Function.identity(), Collectors.counting())).get(1); }
    static Integer table(List<Integer> list) { return list.stream().collect(Collectors.toMap(x -> x % 2, x -> x, Integer::sum)).get(1); }
    static int unique(List<Integer> list) { return list.stream().collect(Collectors.toMap(x -> x, x -> x)).size(); }

    static List<Integer> gathered(List<Integer> list) {
        List<Integer> out = new ArrayList<>();
        list.forEach(out::add);
        list.stream().mapToInt(Integer::intValue).forEach(x -> out.add(x + 1));
        return out;
    }

    public static List<Integer> partitioned(List<Integer> list) {
        Map<Boolean, List<Integer>> sides = list.stream().collect(Collectors.partitioningBy(x -> x > 0));
        long even = list.stream().collect(Collectors.partitioningBy(x -> x % 2 == 0, Collectors.counting())).get(true);
        List<Integer> out = new ArrayList<>(sides.get(true));
        out.add(sides.size() + (int) even);
        out.addAll(sides.get(false));
        return out;
    }

    public static List<Integer> iterated(int first, List<Integer> list) {
        List<Integer> out = new ArrayList<>(Stream.iterate(first, x -> x + 2).limit(list.size()).toList());
        IntStream.iterate(list.size(), x -> x > 0, x -> x - 1).forEach(x -> out.add(x));
        out.add((int) LongStream.iterate(first, x -> x - 1).limit(3).sum());
        return out;
    }

    public static List<Integer> whiles(List<Integer> list) {
        List<Integer> out = new ArrayList<>();
        long taken = list.stream().peek(x -> out.add(x)).takeWhile(x -> x > -2).count();
        out.add((int) taken + list.stream().dropWhile(x -> x > 0).flatMapToInt(x -> IntStream.range(0, 2)).sum());
        return out;
    }

    public static int extremes(List<Integer> list) {
        Optional<Integer> most = list.stream().collect(Collectors.maxBy(Comparator.naturalOrder()));
        Optional<Integer> least = list.stream().collect(Collectors.minBy(Comparator.naturalOrder()));
        int size = list.stream().collect(Collectors.collectingAndThen(Collectors.toList(), List::size));
        double mean = list.stream().collect(Collectors.averagingInt(x -> x));
        List<Integer> out = new ArrayList<>();
        most.flatMap(x -> least.filter(y -> y < x)).ifPresentOrElse(x -> out.add(x), () -> out.add(size));
        out.add(list.stream().collect(Collectors.summarizingInt(x -> x % 5)).getMax());
        return out.get(0) + out.get(1) % 7 + most.or(() -> Optional.of(7)).get();
    }
}
