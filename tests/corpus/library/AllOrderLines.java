// entry: AllOrderLines.pieces
// order: nodes(orders)
import java.util.List;

public class AllOrderLines {
    record Line(int part, int amount) { }

    record Order(long id, List<Line> lines) { }

    public static int pieces(List<Order> orders) {
        return orders.stream().flatMap(it -> it.lines().stream()).mapToInt(Line::amount).sum();
    }
}
