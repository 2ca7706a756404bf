/** A recursion over a tree makes one call for each node, and one for each missing child. */
public class Trees {
    static class Node {
        Node left, right;
    }

    public static int height(Node tree) {
        return tree == null ? 0 : 1 + Math.max(height(tree.left), height(tree.right));
    }
}
