/** The markup of a DOM node, read through the standard's properties, so that any DOM will do. */

import { typeOf } from "./kinds.ts";
import { quote, visible } from "../printable.ts";

/** What is read of a node. */
export interface DomNode {
  nodeType: number;
  nodeName: string;
  nodeValue: string | null;
  textContent: string | null;
  prefix?: string | null;
  localName?: string;
  value?: string;
  attributes?: ArrayLike<{ name: string; value: string }>;
  childNodes: ArrayLike<DomNode>;
  isEqualNode(other: DomNode): boolean;
}

/** A tag, or a node that has no children. */
export interface Token {
  text: string;
  depth: number;
  isText?: boolean;
}

const [ELEMENT, ATTRIBUTE, TEXT, COMMENT, DOCTYPE] = [1, 2, 3, 8, 10];

/** Whether it is a node or a list of the DOM. Packages make forms and live lists as proxies. */
export function isDom(value: object): boolean {
  try {
    return ["node", "domList"].includes(typeOf(value).kind);
  } catch {
    return false; // A revoked proxy.
  }
}

/** The markup in document order, worked out as it is asked for. Attributes are sorted. */
export function* markupOf(root: DomNode): Generator<Token> {
  const open: { children: ArrayLike<DomNode>; next: number; close?: string }[] = [
    { children: [root], next: 0 },
  ];
  while (open.length > 0) {
    const parent = open.at(-1)!;
    const depth = open.length - 1;
    if (parent.next === parent.children.length) {
      open.pop();
      if (parent.close) yield { text: parent.close, depth: depth - 1 };
      continue;
    }
    const node = parent.children[parent.next++];
    const leaf = leafOf(node);
    if (leaf !== undefined) {
      yield { text: visible(leaf), depth, isText: node.nodeType === TEXT };
      continue;
    }
    const name = node.nodeType === ELEMENT
      ? (node.prefix ? `${node.prefix}:` : "") + node.localName
      : node.nodeName;
    const attributes = Array.from(node.attributes ?? [], (it) => ` ${it.name}=${quote(it.value)}`);
    const [start, close] = [`<${name}${attributes.sort().join("")}>`, `</${name}>`];
    const children = node.childNodes;
    yield { text: children.length === 0 ? start + close : start, depth };
    if (children.length > 0) open.push({ children, next: 0, close });
  }
}

function leafOf(node: DomNode): string | undefined {
  const { nodeType, nodeName, nodeValue } = node;
  if (nodeType === TEXT) return nodeValue!.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  if (nodeType === COMMENT) return `<!--${nodeValue}-->`;
  if (nodeType === DOCTYPE) return `<!DOCTYPE ${nodeName}>`;
  if (nodeType === ATTRIBUTE) return `${node.localName}="${node.value}"`;
  return typeof nodeValue === "string" ? `<?${nodeName} ${nodeValue}?>` : undefined;
}
