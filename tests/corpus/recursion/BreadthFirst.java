// entry: BreadthFirst.reachable
// order: n+edges.length
// accept: n*edges.length
// run: n=5 edges=[[0,1],[1,2],[3,4]] source=0 => result=3
import java.util.ArrayList;
import java.util.List;

public class BreadthFirst {
    public static int reachable(int n, int[][] edges, int source) {
        List<List<Integer>> adj = new ArrayList<>();
        for (int v = 0; v < n; v++) {
            adj.add(new ArrayList<>());
        }
        for (int[] e : edges) {
            adj.get(e[0]).add(e[1]);
            adj.get(e[1]).add(e[0]);
        }
        boolean[] seen = new boolean[n];
        int[] queue = new int[n];
        int head = 0, tail = 0;
        queue[tail++] = source;
        seen[source] = true;
        while (head < tail) {
            int v = queue[head++];
            for (int w : adj.get(v)) {
                if (!seen[w]) {
                    seen[w] = true;
                    queue[tail++] = w;
                }
            }
        }
        return tail;
    }
}
