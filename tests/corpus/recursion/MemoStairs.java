// entry: MemoStairs.stairs
// order: n
// run: n=10 => result=89
import java.util.Arrays;

public class MemoStairs {
    public static int stairs(int n) {
        int[] ways = new int[n + 1];
        Arrays.fill(ways, -1);
        return climb(0, n, ways);
    }

    private static int climb(int i, int n, int[] ways) {
        if (i > n) return 0;
        if (i == n) return 1;
        if (ways[i] != -1) return ways[i];
        return ways[i] = climb(i + 1, n, ways) + climb(i + 2, n, ways);
    }
}
