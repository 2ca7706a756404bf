// entry: MemoModulus.modular
// order: n
// run: n=50 => result=365010934
import java.util.Arrays;

public class MemoModulus {
    public static int modular(int n) {
        int[] memo = new int[n + 1];
        Arrays.fill(memo, -1);
        return mod(n, memo);
    }

    private static int mod(int n, int[] memo) {
        if (n < 2) return 1;
        if (memo[n] == -1) memo[n] = (mod(n - 1, memo) + mod(n - 2, memo)) % 1_000_000_007;
        return memo[n];
    }
}
