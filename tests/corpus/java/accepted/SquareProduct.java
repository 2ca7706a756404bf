// The sum of products is dear to bound, and the loops around it are counted all the same.
// run: a=[[1,2],[3,4]] b=[[5,6],[7,8]] => result=[[19,22],[43,50]]
// time-degree: 3
// degree: result=5
public class SquareProduct {
    public static int[][] multiply(int[][] a, int[][] b) {
        int n = a.length;
        int[][] product = new int[n][n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                int sum = 0;
                for (int k = 0; k < n; k++) sum += a[i][k] * b[k][j];
                product[i][j] = sum;
            }
        }
        return product;
    }
}
