/**
 * Finds the literals in a source file that may be a secret. Code that has not run has given no value
 * that `redact` could look for, so this goes by where a literal stands.
 */

import { endOfExpression, type SourceToken, startOfChain, tokenize } from "./tokens.ts";

/** A part of the source, and whether it is a string or a piece of a template. */
export interface SecretLiteral {
  start: number;
  end: number;
  isString: boolean;
}

/** From the first token to the one after the last. */
type TokenRange = [from: number, to: number];

const CREDENTIAL_NAME = /^["'`]?[\w$#-]*(?:authorization|cookie)["'`]?$/i;
const CREDENTIAL_TEXT = /^["'`](?:Bearer|Basic) (?:\S*$|["'`])/;
const MAKES_VARIABLE = /^(?:let|letValue|shared|variable)$/;

/**
 * `declared` has the offsets at which secret variables were declared in this source, and
 * `hasSecrets` says whether there is one in any file. Undefined if the source cannot be understood.
 */
export function secretLiterals(
  source: string,
  declared: number[],
  hasSecrets: boolean,
): SecretLiteral[] | undefined {
  const { tokens, comments, isBalanced } = tokenize(source);
  const mayHaveSecrets = hasSecrets || /\.\s*secret\s*\(/.test(source);
  if (!isBalanced && (mayHaveSecrets || /authorization|cookie/i.test(source))) return undefined;
  const initializers = initializersIn(tokens);
  const ranges = [
    ...credentials(tokens),
    ...mayHaveSecrets ? variableValues(tokens, declared, initializers) : [],
  ];
  return withTheirConstants(tokens, ranges, initializers).filter(([from, to]) => from < to).flatMap(
    ([from, to]) =>
      [
        ...tokens.slice(from, to).filter(({ kind }) => kind === "string" || kind === "literal"),
        ...comments.filter(({ start }) =>
          start > tokens[from].start && start < tokens[to - 1].start
        ),
      ].map(({ start, text, ...rest }) => ({
        start,
        end: start + text.length,
        isString: "kind" in rest && rest.kind === "string",
      })),
  );
}

/** Adds the definitions of the names in the ranges, and of the names in those. */
function withTheirConstants(
  tokens: SourceToken[],
  given: TokenRange[],
  initializers: Map<string, TokenRange[]>,
): TokenRange[] {
  const ranges = new Set(given);
  for (const [from, to] of ranges) {
    for (let at = from; at < to; at++) {
      // A function that is given arguments makes its result of those.
      const hasArguments = tokens[at + 1]?.text === "(" && tokens[at + 2]?.text !== ")";
      if (hasArguments || tokens[at - 1]?.text === ".") continue;
      for (const range of initializers.get(tokens[at].text) ?? []) {
        if (!holds(tokens, range, MAKES_VARIABLE)) ranges.add(range);
      }
    }
  }
  return [...ranges];
}

/** What each name is defined as or assigned, in any scope. */
function initializersIn(tokens: SourceToken[]): Map<string, TokenRange[]> {
  const found = new Map<string, TokenRange[]>();
  for (const [index, { kind, text }] of tokens.entries()) {
    const range = kind === "name" && initializerAt(tokens, index);
    if (range) found.set(text, [...found.get(text) ?? [], range]);
  }
  return found;
}

function initializerAt(tokens: SourceToken[], name: number): TokenRange | undefined {
  const before = tokens[name - 1]?.text;
  /** The next token of that kind outside brackets. */
  const next = (wanted: RegExp): number => {
    let at = name + 1;
    while (at < tokens.length && !wanted.test(tokens[at].text)) {
      at = Math.max(tokens[at].partner ?? at, at) + 1;
    }
    return at;
  };
  if (before === "function") {
    const body = next(/^\{$/);
    return [body, tokens[body]?.partner ?? body];
  }
  const hasType = tokens[name + 1]?.text === ":" && /^(?:const|let|var|,)$/.test(before);
  const sign = !hasType ? name + 1 : next(before === "," ? /^[=;,)}]$/ : /^[=;]$/);
  if (before === "." || tokens[sign]?.text !== "=") return undefined;
  return [sign + 1, endOfExpression(tokens, sign + 1)];
}

function holds(tokens: SourceToken[], range: TokenRange, word: RegExp): boolean {
  return tokens.slice(...range).some(({ text }) => word.test(text));
}

/** The declarations of secret variables, and the values that may be given to one. */
function variableValues(
  tokens: SourceToken[],
  declared: number[],
  initializers: Map<string, TokenRange[]>,
): TokenRange[] {
  const isCall = (at: number, method: RegExp): boolean =>
    method.test(tokens[at].text) && /^\??\.$/.test(tokens[at - 1]?.text) &&
    tokens[at + 1]?.text === "(";
  const chainAt = (at: number): TokenRange => [
    startOfChain(tokens, at),
    endOfExpression(tokens, at),
  ];
  const ranges = declared.map((offset) => tokens.findLastIndex(({ start }) => start <= offset))
    .filter((at) => at >= 0).map(chainAt);
  for (const at of tokens.keys()) {
    if (!isCall(at, /^secret$/)) continue;
    ranges.push(chainAt(at));
    // As in `key.secret()`, some lines below `const key = s.let(...)`.
    if (tokens[at - 2]?.kind === "name") {
      ranges.push(...initializers.get(tokens[at - 2].text) ?? []);
    }
  }

  // A name that is imported or passed in may be a secret variable, so only the others are exempt.
  const isOrdinary = (range: TokenRange): boolean => {
    const [first, , third] = tokens.slice(...range).map(({ text }) => text);
    return (first === "new" || MAKES_VARIABLE.test(first) || MAKES_VARIABLE.test(third)) &&
      !ranges.some(([from, to]) => from < range[1] && range[0] < to);
  };
  const values: TokenRange[] = [];
  for (const at of tokens.keys()) {
    if (!isCall(at, /^(?:set|let|letValue)$/) || tokens[at + 2]?.kind !== "name") continue;
    const comma = endOfExpression(tokens, at + 2);
    const receiver = tokens[at - 3]?.text === "." ? undefined : tokens[at - 2]?.text;
    if (tokens[comma]?.text !== "," || initializers.get(receiver!)?.every(isOrdinary)) continue;
    values.push([comma + 1, tokens[at + 1].partner ?? tokens.length]);
  }
  return [...ranges, ...values];
}

/** What follows a name such as `authorization`, and what starts with `"Bearer "`. */
function credentials(tokens: SourceToken[]): TokenRange[] {
  return tokens.flatMap(({ text }, index): TokenRange[] => {
    if (CREDENTIAL_TEXT.test(text)) return [[index, endOfExpression(tokens, index)]];
    if (!CREDENTIAL_NAME.test(text)) return [];
    let sign = index + 1;
    while (/^[)\]]$/.test(tokens[sign]?.text) && sign < index + 2) sign++;
    if (!/^(?:[:,=]|[=!]==?)$/.test(tokens[sign]?.text)) return [];
    const range: TokenRange = [sign + 1, endOfExpression(tokens, sign + 1)];
    // A scope or a test may have such a name too, and then its body follows.
    const isBody = tokens[sign].text === "," && holds(tokens, range, /^(?:=>|function)$/) &&
      !MAKES_VARIABLE.test(tokens[index - 2]?.text);
    return isBody ? [] : [range];
  });
}
