// Objects in a list are changed in their place, and their class picks the method.
//
//   oo2coq run Warehouse.java 'shelves=[Crate(2), Barrel(9)]' level=5
import java.util.List;

abstract class Stock {
    int units;

    abstract boolean isShort(int level);
}

class Crate extends Stock {
    boolean isShort(int level) {
        return units < level;
    }
}

class Barrel extends Stock {
    boolean isShort(int level) {
        return units <= 0;
    }
}

public class Warehouse {
    /** Fills up what is short, and returns how many orders that takes. */
    public static int restock(List<Stock> shelves, int level) {
        int orders = 0;
        for (Stock stock : shelves) {
            if (stock.isShort(level)) {
                stock.units = level;
                orders++;
            }
        }
        return orders;
    }
}
