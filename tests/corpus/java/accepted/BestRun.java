// The constant is a case of the bound, and no factor.
// at-most: result <= max(a, 2147483648)
// run: a=[-2,3,-1,4,-9] => result=6
public class BestRun {
  public static int of(int[] a) {
    int best = Integer.MIN_VALUE, run = 0;
    for (int x : a) {
      run = Math.max(x, run + x);
      best = Math.max(best, run);
    }
    return best;
  }
}
