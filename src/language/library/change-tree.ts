import { compareKeys, type Value } from "../../protocol/value/value.js";

/** An immutable AVL tree of the entries that changed in a map. */
export interface Changes {
  readonly key: Value;
  /** Undefined for a key that was deleted. */
  readonly value: Value | undefined;
  readonly left: Changes | undefined;
  readonly right: Changes | undefined;
  readonly height: number;
}

type Tree = Changes | undefined;
type Change = Pick<Changes, "key" | "value">;

const heightOf = (tree: Tree) => tree?.height ?? 0;

function node(left: Tree, { key, value }: Change, right: Tree): Changes {
  return { key, value, left, right, height: 1 + Math.max(heightOf(left), heightOf(right)) };
}

function balanced(left: Tree, top: Change, right: Tree): Changes {
  if (left && left.height > heightOf(right) + 1) {
    const inner = left.right;
    if (!inner || inner.height <= heightOf(left.left)) return node(left.left, left, node(inner, top, right));
    return node(node(left.left, left, inner.left), inner, node(inner.right, top, right));
  }
  if (right && right.height > heightOf(left) + 1) {
    const inner = right.left;
    if (!inner || inner.height <= heightOf(right.right)) return node(node(left, top, inner), right, right.right);
    return node(node(left, top, inner.left), inner, node(inner.right, right, right.right));
  }
  return node(left, top, right);
}

export function withChange(tree: Tree, change: Change): Changes {
  const order = tree ? compareKeys(change.key, tree.key) : 0;
  if (!tree || order === 0) return node(tree?.left, change, tree?.right);
  if (order < 0) return balanced(withChange(tree.left, change), tree, tree.right);
  return balanced(tree.left, tree, withChange(tree.right, change));
}

export function findChange(root: Tree, key: Value): Change | undefined {
  for (let tree = root; tree; ) {
    const order = compareKeys(key, tree.key);
    if (order === 0) return tree;
    tree = order < 0 ? tree.left : tree.right;
  }
  return undefined;
}

/** In the order of the keys. */
export function forEachChange(tree: Tree, visit: (change: Change) => void): void {
  if (!tree) return;
  forEachChange(tree.left, visit);
  visit(tree);
  forEachChange(tree.right, visit);
}
