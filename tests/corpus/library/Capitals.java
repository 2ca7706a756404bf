// entry: Capitals.count
// order: line.length
// run: line="Ab cd Ef" => result=2
public class Capitals {
    public static int count(String line) {
        int count = 0;
        for (String word : line.split(" ")) {
            for (char unit : word.toCharArray()) {
                count += 'A' <= unit && unit <= 'Z' ? 1 : 0;
            }
        }
        return count;
    }
}
