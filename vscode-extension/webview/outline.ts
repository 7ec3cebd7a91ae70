// The shape of a tree that is given as the depths of its nodes in pre-order.

export class Outline {
  /** -1 for a root. */
  readonly parents: Int32Array;
  /** The node after each one's subtree. */
  readonly ends: Int32Array;

  constructor(depths: number[]) {
    this.parents = new Int32Array(depths.length);
    this.ends = new Int32Array(depths.length).fill(depths.length);
    const path: number[] = [];
    depths.forEach((depth, node) => {
      for (const finished of path.splice(depth)) this.ends[finished] = node;
      this.parents[node] = path.at(-1) ?? -1;
      path.push(node);
    });
  }

  parent(node: number): number {
    return this.parents[node] ?? -1;
  }

  end(node: number): number {
    return this.ends[node] ?? node;
  }

  isLeaf(node: number): boolean {
    return this.end(node) <= node + 1;
  }
}
