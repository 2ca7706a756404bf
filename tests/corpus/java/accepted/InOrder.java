// A list as a stack of whole nodes.
// time-degree: 1
// degree: result=1
// run: at=Node(Node(Eps,Eps,1),Node(Eps,Eps,3),2) => result=6
import java.util.*;

class Node { Node left, right; int key; }

public class InOrder {
  public static int sum(Node at) {
    List<Node> stack = new ArrayList<>();
    int sum = 0;
    while (at != null || !stack.isEmpty()) {
      while (at != null) { stack.add(at); at = at.left; }
      Node top = stack.remove(stack.size() - 1);
      sum += top.key;
      at = top.right;
    }
    return sum;
  }
}
