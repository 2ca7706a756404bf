// A list as a queue of subtrees.
// time-degree: 1
// degree: result=1
// run: root=Node(Node(Eps,Eps),Node(Eps,Eps)) => result=3
import java.util.*;

class Node { Node left, right; }

public class ByLevels {
  public static int count(Node root) {
    List<Node> queue = new ArrayList<>();
    int count = 0;
    if (root != null) queue.add(root);
    while (!queue.isEmpty()) {
      Node next = queue.remove(0);
      count++;
      if (next.left != null) queue.add(next.left);
      if (next.right != null) queue.add(next.right);
    }
    return count;
  }
}
