// Each level of the tree is a list.
// at-most: time <= 2*root + 2
// run: root=Node(Node(Eps,Node(Eps,Eps)),Node(Eps,Eps)) => result=3
import java.util.*;

class Node { Node left, right; }

public class Height {
  public static int of(Node root) {
    int height = 0;
    List<Node> level = new ArrayList<>();
    if (root != null) level.add(root);
    while (!level.isEmpty()) {
      List<Node> next = new ArrayList<>();
      for (Node node : level) {
        if (node.left != null) next.add(node.left);
        if (node.right != null) next.add(node.right);
      }
      level = next;
      height++;
    }
    return height;
  }
}
