// A table in which each entry is at most 1 above an earlier one.
// run: a=[1,2,3,4] b=[2,4,3] => result=2
// run: a=[] b=[5] => result=0
// time-degree: 2
// degree: result=2
public class Subsequence {
    public static int longestCommon(int[] a, int[] b) {
        int[][] best = new int[a.length + 1][b.length + 1];
        for (int i = 1; i <= a.length; i++) {
            for (int j = 1; j <= b.length; j++) {
                if (a[i - 1] == b[j - 1]) best[i][j] = best[i - 1][j - 1] + 1;
                else best[i][j] = Math.max(best[i - 1][j], best[i][j - 1]);
            }
        }
        return best[a.length][b.length];
    }
}
