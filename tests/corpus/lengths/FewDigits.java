// The bound is a constant, and so is the one that rules out an overflow of `digits++`.
// entry: FewDigits.widths
// order: 1
// run: low=7 high=1000 => result=4
public class FewDigits {
    public static int widths(int low, int high) {
        int most = String.valueOf(high).length(), count = 0;
        for (int digits = String.valueOf(low).length(); digits <= most; digits++) {
            count++;
        }
        return count;
    }
}
