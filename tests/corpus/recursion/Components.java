// entry: Components.count
// order: n+edges.length
// run: n=5 edges=[[0,1],[1,2],[3,4]] => result=2
import java.util.ArrayList;
import java.util.List;

public class Components {
    public static int count(int n, int[][] edges) {
        List<List<Integer>> next = new ArrayList<>();
        boolean[] seen = new boolean[n];
        for (int v = 0; v < n; v++) {
            next.add(new ArrayList<>());
        }
        for (int[] edge : edges) {
            next.get(edge[0]).add(edge[1]);
            next.get(edge[1]).add(edge[0]);
        }
        int parts = 0;
        for (int v = 0; v < n; v++) {
            if (!seen[v]) {
                visit(next, seen, v);
                parts++;
            }
        }
        return parts;
    }

    private static void visit(List<List<Integer>> next, boolean[] seen, int v) {
        seen[v] = true;
        for (int w : next.get(v)) {
            if (!seen[w]) {
                visit(next, seen, w);
            }
        }
    }
}
