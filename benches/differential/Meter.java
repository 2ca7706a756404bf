/** Counts the rounds and the calls of a run, and stops one that takes too many. */
final class Meter {
    static final long LIMIT = 20_000;

    static long time;

    private Meter() { }

    static void tick() {
        if (++time > LIMIT) {
            throw new UnknownError("the run goes on");
        }
    }
}
