// The entries have no bound that the search could find, and time does not wait for one.
// flags: --time
// run: d=[[0,1,9],[9,0,2],[9,9,0]] => d=[[0,1,3],[9,0,2],[9,9,0]]
// time-degree: 3
public class Distances {
    public static void shorten(int[][] d) {
        int n = d.length;
        for (int k = 0; k < n; k++)
            for (int i = 0; i < n; i++)
                for (int j = 0; j < n; j++)
                    if (d[i][k] + d[k][j] < d[i][j]) d[i][j] = d[i][k] + d[k][j];
    }
}
