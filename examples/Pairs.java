// Counts the pairs of an array that are out of order.
//
//   oo2coq run Pairs.java 'a=[3, 1, 2]'
public class Pairs {
    public static int inversions(int[] a) {
        int count = 0;
        for (int i = 0; i < a.length; i++) {
            for (int j = 0; j < i; j++) {
                if (a[j] > a[i]) {
                    count++;
                }
            }
        }
        return count;
    }
}
