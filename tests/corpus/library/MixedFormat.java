// entry: MixedFormat.label
// order: town.length
public class MixedFormat {
    public static String label(long code, String town, int grams) {
        return String.format("%d to %s (%d g)", code, town, grams);
    }
}
