// entry: MemoPalindrome.palindrome
// order: s.length^2
// any-input: yes
// run: s=[1,2,3,2,1,4] => result=5
public class MemoPalindrome {
    public static int palindrome(String s) {
        return longest(s, 0, s.length() - 1, new Integer[s.length()][s.length()]);
    }

    private static int longest(String s, int l, int r, Integer[][] memo) {
        if (l > r) return 0;
        if (l == r) return 1;
        if (memo[l][r] == null) {
            memo[l][r] = s.charAt(l) == s.charAt(r) ? 2 + longest(s, l + 1, r - 1, memo)
                : Math.max(longest(s, l + 1, r, memo), longest(s, l, r - 1, memo));
        }
        return memo[l][r];
    }
}
