/** Puts the tests of a spec in order. */

import { hashText, rank } from "./hash.ts";
import type { PlannedNode, PlannedScope, PlannedTest } from "./planned.ts";

/** Sorts every scope's children in place, and returns all tests in the order in which they run. */
export function arrange(root: PlannedScope, seed: number): PlannedTest[] {
  const seedHash = hashText(String(seed));
  const tests: PlannedTest[] = [];
  const visit = (node: PlannedNode): void => {
    if (node.kind === "test") return void tests.push(node);
    const { order } = node.options;
    if (order === "reverse") node.children.reverse();
    if (order === "random") node.children = shuffled(node, node.children, seedHash);
    (order === "interleaved" ? shuffled(node, loosened(node), seedHash) : node.children)
      .forEach(visit);
  };
  visit(root);
  return tests;
}

/** Whether the test, or every test of the scope, may overlap with others. */
export function overlaps(node: PlannedNode): boolean {
  return node.kind === "test" ? node.options.limits.length > 0 : node.overlaps;
}

/** The tests below an interleaved scope. A scope with an order of its own stays in one piece. */
function loosened(scope: PlannedScope): PlannedNode[] {
  return scope.children.flatMap((child) =>
    child.kind === "scope" && child.options.order === "interleaved" ? loosened(child) : [child]
  );
}

function shuffled(scope: PlannedScope, nodes: PlannedNode[], seedHash: number): PlannedNode[] {
  // What may overlap moves as one block, so that no sequential sibling can cut it in two.
  const blockRank = rank(seedHash, scope.hash);
  const isParallel = scope.options.limits.length > 0;
  return nodes
    .map((node) => {
      const own = rank(seedHash, node.hash);
      return { node, outer: isParallel && overlaps(node) ? blockRank : own, own };
    })
    .sort((a, b) => a.outer - b.outer || a.own - b.own)
    .map(({ node }) => node);
}
