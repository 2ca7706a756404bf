/** Divide and conquer: each level of calls passes over all items once. */
public class MergeSort {
    public static void sort(int[] a) {
        sortRange(a, new int[a.length], 0, a.length);
    }

    private static void sortRange(int[] a, int[] spare, int from, int to) {
        if (to - from < 2) {
            return;
        }
        int middle = from + (to - from) / 2;
        sortRange(a, spare, from, middle);
        sortRange(a, spare, middle, to);
        int i = from, j = middle;
        for (int k = from; k < to; k++) {
            spare[k] = j == to || i < middle && a[i] <= a[j] ? a[i++] : a[j++];
        }
        System.arraycopy(spare, from, a, from, to - from);
    }
}
