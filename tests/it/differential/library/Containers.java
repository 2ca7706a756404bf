import java.util.*;

class Containers {
    static List<Integer> changed(List<Integer> list, int at, int x) {
        list.add(at, x);
        list.set(0, list.get(at) + 1);
        list.remove(Integer.valueOf(x));
        list.addAll(list);
        list.remove(at);
        return list;
    }

    static int[] found(List<Integer> list, Integer x) { return new int[] {list.indexOf(x), list.lastIndexOf(x), Collections.frequency(list, x), list.hashCode()}; }
    static boolean[] related(List<Integer> a, List<Integer> b) { return new boolean[] {a.equals(b), a.containsAll(b), a.equals(new LinkedList<>(a)), a.removeAll(b), b.retainAll(List.of(1, 2))}; }
    static boolean filtered(List<Integer> list, int x) { return list.removeIf(it -> it > x); }
    static void raised(List<Integer> list, int x) { list.replaceAll(it -> it + x); }
    static String part(List<String> list, int a, int b) { return list.subList(a, b).toString() + Collections.unmodifiableList(list).get(a); }
    static Integer[] toArray(List<Integer> list) { return list.toArray(new Integer[3]); }
    static int extremes(List<Integer> list) { return Collections.max(list) - Collections.min(list, Comparator.reverseOrder()) + Collections.min(list); }
    static String copies(int n, String s) { return Collections.nCopies(n % 5, s) + "" + Collections.singletonList(s) + Collections.emptyList(); }

    static int rearranged(List<Integer> list, int i, int j) {
        Collections.swap(list, i, j);
        Collections.reverse(list);
        List<Integer> sorted = new ArrayList<>(list);
        Collections.sort(sorted);
        return Collections.binarySearch(sorted, i);
    }

    static void sorted(List<String> list) { list.sort(Comparator.comparing((String s) -> s.charAt(0)).reversed().thenComparingInt(String::length)); }
    static void sortedRows(int[][] rows) { Arrays.sort(rows, (a, b) -> Integer.compare(a[0], b[0])); }
    static List<Integer> sortedPairs(Integer[] a) {
        List<Integer> seen = new ArrayList<>();
        Arrays.sort(a, (x, y) -> { seen.add(x); seen.add(y); return Integer.compare(x, y); });
        return seen;
    }

    static void sortedWrongly(Integer[] a) { Arrays.sort(a, (x, y) -> x % 2 == 0 ? -1 : 1); }
    static void sortedPart(int[] a, int from, int to) { Arrays.sort(a, from, to); }
    static void sortedTexts(String[] a) { Arrays.sort(a); }
    static int[][] copied(int[] a, int m, int n) { return new int[][] {Arrays.copyOf(a, n % 9), Arrays.copyOfRange(a, m % 9, n % 9), a.clone()}; }
    static String[] padded(String[] a) { return Arrays.copyOf(a, 7); }
    static void filled(int[] a, int from, int to) { Arrays.fill(a, from, to, 9); }
    static void moved(int[] a, int from, int to, int n) { System.arraycopy(a, from, a, to, n); }
    static void computed(long[] a) { Arrays.setAll(a, i -> 3L * i); }
    static String shown(int[] a, char[] b, String[] c) { return Arrays.toString(a) + Arrays.toString(b) + Arrays.toString(c) + Arrays.equals(a, a.clone()); }

    static int searched(int[] a, int x) {
        Arrays.sort(a);
        return Arrays.binarySearch(a, x);
    }

    static void viewed(Integer[] a) { Arrays.asList(a).set(0, 7); }

    static void iterated(List<Integer> list) {
        for (Iterator<Integer> it = list.iterator(); it.hasNext();) {
            if (it.next() % 2 == 0) {
                it.remove();
            }
        }
    }

    static String stacked(int[] steps) {
        Stack<Integer> stack = new Stack<>();
        int sum = 0;
        for (int step : steps) {
            sum += step % 3 == 2 ? stack.pop() : stack.push(step) + stack.peek();
        }
        return stack + " " + sum + stack.empty();
    }

    static String ends(int[] steps) {
        Deque<Integer> deque = new ArrayDeque<>();
        LinkedList<Integer> list = new LinkedList<>();
        for (int step : steps) {
            switch (step % 5) {
                case 0 -> deque.push(step);
                case 1 -> deque.offer(step);
                case 2 -> list.addFirst(deque.pollLast());
                case 3 -> list.add(deque.poll());
                default -> list.offer(deque.peekLast());
            }
        }
        return deque + " " + list + deque.peek() + list.removeLast();
    }

    static String heap(int[] a) {
        PriorityQueue<Integer> heap = new PriorityQueue<>();
        for (int x : a) {
            heap.add(x);
            heap.add(7 - x);
        }
        heap.remove(3);
        return heap.poll() + " " + heap.peek() + heap;
    }

    static String heapOfAll(List<Integer> list) { return new PriorityQueue<>(list).toString(); }

    static List<Integer> heapWithTies(int[] keys) {
        Queue<Integer> heap = new PriorityQueue<>((i, j) -> keys[i] / 2 - keys[j] / 2);
        for (int i = 0; i < keys.length; i++) {
            heap.offer(i);
        }
        List<Integer> order = new ArrayList<>();
        while (!heap.isEmpty()) {
            order.add(heap.poll());
        }
        return order;
    }

    static String sets(List<Integer> a, List<Integer> b) {
        Set<Integer> own = new HashSet<>(a), chained = new LinkedHashSet<>(b);
        return "" + own.add(1) + own.remove(2) + own.contains(3) + own.size() + own.equals(chained) + chained.removeAll(a) + chained;
    }

    static boolean distinct(int a, int b) { return Set.of(a, b).contains(1); }

    static String tree(List<Integer> list, int x) {
        TreeSet<Integer> set = new TreeSet<>(list);
        return "" + set.floor(x) + set.ceiling(x) + set.lower(x) + set.higher(x) + set.pollFirst() + set.last() + set;
    }

    static String orderedTree(List<String> list) {
        TreeSet<String> set = new TreeSet<>(Comparator.comparing(s -> s.charAt(0)));
        set.addAll(list);
        return set.toString();
    }

    static String counted(String s) {
        Map<Character, Integer> counts = new LinkedHashMap<>();
        for (char c : s.toCharArray()) {
            counts.merge(c, 1, Integer::sum);
            counts.putIfAbsent('a', 0);
            counts.computeIfPresent('b', (key, old) -> old > 1 ? null : old);
            counts.compute('?', (key, old) -> old == null ? 5 : old + 1);
        }
        return counts + " " + counts.remove('a') + counts.get('c') + counts.containsValue(2) + counts.put('0', 3) + counts.equals(new HashMap<>(counts));
    }

    static String grouped(int[] a) {
        Map<Integer, List<Integer>> groups = new TreeMap<>();
        for (int x : a) {
            groups.computeIfAbsent(x % 3, key -> new ArrayList<>()).add(x);
            groups.get(x % 3).add(-x);
        }
        return groups.values() + " " + groups.keySet();
    }

    static String sortedMap(int[] a, int x) {
        TreeMap<Integer, String> map = new TreeMap<>();
        for (int key : a) {
            map.put(key, "v" + key);
        }
        for (Map.Entry<Integer, String> entry : map.entrySet()) {
            entry.setValue(entry.getValue() + "!");
        }
        return "" + map.floorKey(x) + map.ceilingEntry(x) + map.higherKey(x) + map.lowerEntry(x) + map.pollLastEntry() + map.firstKey() + map;
    }

    static int keyedByLists(int[] a) {
        Set<List<Integer>> seen = new HashSet<>();
        for (int x : a) {
            seen.add(Arrays.asList(x % 2, x % 3));
        }
        return seen.size();
    }

    public static List<Integer> rotated(List<Integer> list, int distance) {
        Collections.rotate(list, distance);
        return list;
    }

    public static int replaced(int[] keys) {
        Map<Integer, Integer> map = new HashMap<>();
        map.put(1, 1);
        int sum = 0;
        for (int key : keys) {
            Integer old = map.replace(key, sum + 2);
            sum += old == null ? 1 : old;
        }
        return sum + map.size();
    }
}
