// entry: PollUntilNull.total
// order: words.length
// run: words=["ab","c"] => result=3
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;

public class PollUntilNull {
    public static int total(List<String> words) {
        Queue<String> waiting = new ArrayDeque<>(words);
        int total = 0;
        String word;
        while ((word = waiting.poll()) != null) {
            if (word.isEmpty()) {
                continue;
            }
            total += word.length();
        }
        return total;
    }
}
