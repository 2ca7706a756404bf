// entry: OrderLines.pieces
// order: order.lines.length
import java.util.List;

public class OrderLines {
    record Line(int part, int amount) { }

    record Order(String customer, List<Line> lines) { }

    public static int pieces(Order order) {
        int sum = 0;
        for (Line line : order.lines()) {
            sum += line.amount();
        }
        return sum;
    }
}
