// entry: MemoOfZeros.zeros
// Each result is the mark, so the table saves nothing.
// order: 2^(n)
// run: n=10 => result=0 time=177
public class MemoOfZeros {
    public static long zeros(int n) {
        return zero(n, new long[n + 1]);
    }

    private static long zero(int n, long[] memo) {
        if (n < 2) return 0;
        if (memo[n] == 0) memo[n] = zero(n - 1, memo) + zero(n - 2, memo);
        return memo[n];
    }
}
