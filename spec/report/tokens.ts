/**
 * Splits JavaScript or TypeScript into tokens, and finds where expressions end. It is exact enough
 * to tell literals from code, and no parser.
 */

export interface SourceToken {
  /** A template is a literal for each of its texts, with `${` and `}` as brackets between them. */
  kind: "name" | "string" | "literal" | "mark";
  text: string;
  start: number;
  /** Whether a line ends between the previous token and this one. */
  startsLine: boolean;
  /** For a bracket, the index of the other one of its pair. */
  partner?: number;
}

export interface TokenizedSource {
  tokens: SourceToken[];
  comments: Pick<SourceToken, "text" | "start">[];
  /** If not, the text was misread or is no JavaScript, and a literal may have been taken for code. */
  isBalanced: boolean;
}

const SPACE = /\s+/y;
const COMMENT = /\/\/.*|\/\*[^]*?\*\/|^#!.*/y;
const TEMPLATE_TEXT = /(?:\\[^]|\$(?!\{)|[^\\`$])*/y;
const REGEXP = /\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+\/[a-z]*/y;
const OTHERS: [SourceToken["kind"], RegExp][] = [
  ["string", /"(?:\\\r\n|\\[^]|[^"\\\n\r])*"|'(?:\\\r\n|\\[^]|[^'\\\n\r])*'/y],
  ["literal", /\.?\d(?:[eE][+-]|[\w.])*/y],
  ["name", /[\w$#\u0080-\uffff]+/y],
  ["mark", /\.{3}|=>|[=!]==?|\?\.(?!\d)|\+\+|--|[^]/y],
];
const CLOSING: Record<string, string | undefined> = { "(": ")", "[": "]", "{": "}", "${": "}" };
/** The words that an expression follows, or that join two. */
const OPERATOR_WORDS =
  /^(?:return|typeof|await|yield|new|void|case|in|of|instanceof|as|satisfies)$/;

export function tokenize(source: string): TokenizedSource {
  const tokens: SourceToken[] = [];
  const comments: TokenizedSource["comments"] = [];
  const open: number[] = [];
  let [at, startsLine, isBalanced] = [0, true, true];

  const read = (pattern: RegExp): string => {
    pattern.lastIndex = at;
    return pattern.exec(source)?.[0] ?? "";
  };
  const add = (kind: SourceToken["kind"], text: string): void => {
    tokens.push({ kind, text, start: at, startsLine });
    at += text.length;
    startsLine = false;
    if (kind === "mark" && CLOSING[text]) open.push(tokens.length - 1);
  };
  /** `lead` is the backtick that starts the template, or nothing after an embedded expression. */
  const addTemplate = (lead: string): void => {
    at += lead.length;
    const text = read(TEMPLATE_TEXT);
    const next = source[at + text.length];
    at -= lead.length;
    add("string", lead + text + (next === "`" ? next : ""));
    if (next === "$") add("mark", "${");
    else isBalanced &&= next === "`";
  };
  const close = (bracket: string): void => {
    const partner = open.pop();
    add("mark", bracket);
    if (partner === undefined || CLOSING[tokens[partner].text] !== bracket) isBalanced = false;
    else {
      [tokens[partner].partner, tokens.at(-1)!.partner] = [tokens.length - 1, partner];
      if (tokens[partner].text === "${") addTemplate("");
    }
  };

  while (at < source.length) {
    const comment = read(COMMENT);
    const skipped = comment || read(SPACE);
    if (comment) comments.push({ text: comment, start: at });
    if (skipped) {
      at += skipped.length;
      startsLine ||= /[\n\r]/.test(skipped);
    } else if (source[at] === "`") addTemplate("`");
    else if (")]}".includes(source[at])) close(source[at]);
    // After "<", a slash closes an element of JSX.
    else if (!endsValue(tokens.at(-1)) && source[at - 1] !== "<" && read(REGEXP)) {
      add("literal", read(REGEXP));
    } else {
      const [kind, pattern] = OTHERS.find(([, pattern]) => read(pattern))!;
      add(kind, read(pattern));
    }
  }
  return { tokens, comments, isBalanced: isBalanced && open.length === 0 };
}

function endsValue(token: SourceToken | undefined): boolean {
  if (token?.kind === "mark") return /^(?:[)\]}]|\+\+|--)$/.test(token.text);
  return token !== undefined && !OPERATOR_WORDS.test(token.text);
}

/** Whether the token is a comma or a semicolon, or follows a line end that stands for one. */
function separates(tokens: SourceToken[], index: number): boolean {
  const { kind, text, startsLine } = tokens[index];
  if (kind === "mark") return text === "," || text === ";";
  return startsLine && endsValue(tokens[index - 1]) && !/^(?:as|satisfies|in)$/.test(text);
}

/** The index after the last token of the expression that starts at `from`. */
export function endOfExpression(tokens: SourceToken[], from: number): number {
  let at = from;
  for (; at < tokens.length; at++) {
    const { partner = at, kind } = tokens[at];
    if (partner < at || ((at > from || kind === "mark") && separates(tokens, at))) break;
    at = partner;
  }
  return at;
}

/** The index of the first token of a chain such as `s.let<T>(...).eager(s)`, given its last. */
export function startOfChain(tokens: SourceToken[], last: number): number {
  for (let at = last; at > 0; at--) {
    const { text, partner = at } = tokens[at];
    at = text === ">" ? startOfTypeArguments(tokens, at) : Math.min(partner, at);
    const isName = tokens[at].kind === "name";
    const before = tokens[at - 1];
    if (isName ? !/^\??\.$/.test(before?.text) : !endsValue(before) && before?.text !== ">") {
      return at;
    }
  }
  return 0;
}

function startOfTypeArguments(tokens: SourceToken[], last: number): number {
  let depth = 0;
  for (let at = last; at > 0; at--) {
    depth += tokens[at].text === ">" ? 1 : tokens[at].text === "<" ? -1 : 0;
    if (depth === 0) return at;
  }
  return last;
}
