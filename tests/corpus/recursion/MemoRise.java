// entry: MemoRise.lis
// order: a.length^2
// any-input: yes
// run: a=[3,1,4,1,5,9,2,6] => result=4
public class MemoRise {
    public static int lis(int[] a) {
        int[] memo = new int[a.length];
        int best = 0;
        for (int i = 0; i < a.length; i++) best = Math.max(best, from(a, i, memo));
        return best;
    }

    private static int from(int[] a, int i, int[] memo) {
        if (memo[i] != 0) return memo[i];
        int best = 1;
        for (int j = i + 1; j < a.length; j++) {
            if (a[j] > a[i]) best = Math.max(best, 1 + from(a, j, memo));
        }
        return memo[i] = best;
    }
}
