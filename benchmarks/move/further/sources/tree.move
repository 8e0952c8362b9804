/// Recursion through a mutable reference, and struct fields: n insertions into a treap.
module further::tree {
    use std::vector;

    const NONE: u64 = 0xffffffff;

    struct Node<V> has drop { key: u64, priority: u64, left: u64, right: u64, value: V }

    struct Tree<V> has drop { nodes: vector<Node<V>> }

    fun node<V>(tree: &Tree<V>, index: u64): &Node<V> { vector::borrow(&tree.nodes, index) }

    fun node_mut<V>(tree: &mut Tree<V>, index: u64): &mut Node<V> { vector::borrow_mut(&mut tree.nodes, index) }

    fun child_mut<V>(node: &mut Node<V>, left: bool): &mut u64 { if (left) &mut node.left else &mut node.right }

    /// Returns the new root of this subtree.
    fun insert<V: drop>(tree: &mut Tree<V>, root: u64, key: u64, priority: u64, value: V): u64 {
        if (root == NONE) {
            vector::push_back(&mut tree.nodes, Node { key, priority, left: NONE, right: NONE, value });
            return vector::length(&tree.nodes) - 1
        };
        if (key == node(tree, root).key) {
            node_mut(tree, root).value = value;
            return root
        };
        let left = key < node(tree, root).key;
        let below = *child_mut(node_mut(tree, root), left);
        let child = insert(tree, below, key, priority, value);
        if (node(tree, child).priority <= node(tree, root).priority) {
            *child_mut(node_mut(tree, root), left) = child;
            return root
        };
        let inner = *child_mut(node_mut(tree, child), !left);
        *child_mut(node_mut(tree, root), left) = inner;
        *child_mut(node_mut(tree, child), !left) = root;
        child
    }

    /// The sum of each value times its depth.
    fun weigh(tree: &Tree<u16>, root: u64, depth: u64): u64 {
        if (root == NONE) return 0;
        let Node { left, right, value, .. } = node(tree, root);
        depth * (*value as u64) + weigh(tree, *left, depth + 1) + weigh(tree, *right, depth + 1)
    }

    public fun run(n: u64): u64 {
        let (tree, root, seed) = (Tree { nodes: vector[] }, NONE, 1);
        for (i in 0..n) {
            seed = seed * 48271 % 2147483647;
            root = insert(&mut tree, root, seed % 50000, seed >> 8, (i % 1000 as u16));
        };
        weigh(&tree, root, 1)
    }
}
