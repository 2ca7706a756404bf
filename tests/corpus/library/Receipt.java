// entry: Receipt.of
// order: nodes(items)
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

record Item(String name, int count) { }

public class Receipt {
    public static String of(List<Item> items, Set<String> sold) {
        return items.stream()
            .filter(item -> sold.contains(item.name()))
            .map(item -> item.name() + " x" + item.count())
            .collect(Collectors.joining("\n"));
    }
}
