// entry: MemoCommon.common
// order: a.length*b.length
// run: a=[1,2,3,4] b=[2,4,3] => result=2
public class MemoCommon {
    public static int common(String a, String b) {
        int[][] memo = new int[a.length()][b.length()];
        for (int i = 0; i < a.length(); i++) {
            for (int j = 0; j < b.length(); j++) memo[i][j] = -1;
        }
        return lcs(a, b, 0, 0, memo);
    }

    private static int lcs(String a, String b, int i, int j, int[][] memo) {
        if (i == a.length() || j == b.length()) return 0;
        if (memo[i][j] != -1) return memo[i][j];
        if (a.charAt(i) == b.charAt(j)) {
            memo[i][j] = 1 + lcs(a, b, i + 1, j + 1, memo);
        } else {
            memo[i][j] = Math.max(lcs(a, b, i + 1, j, memo), lcs(a, b, i, j + 1, memo));
        }
        return memo[i][j];
    }
}
