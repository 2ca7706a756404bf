// The sieve of Eratosthenes.
//
//   oo2coq run Primes.java limit=30
public class Primes {
    /** How many primes there are below the limit. */
    public static int below(int limit) {
        boolean[] struck = new boolean[limit];
        int found = 0;
        for (int n = 2; n < limit; n++) {
            if (struck[n]) {
                continue;
            }
            found++;
            for (int multiple = 2 * n; multiple < limit; multiple += n) {
                struck[multiple] = true;
            }
        }
        return found;
    }
}
