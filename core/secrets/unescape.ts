/** Undoes the escapes of URLs, forms, JSON and HTML, so that all spellings of a text are alike. */

/** A text without its escapes. */
export interface Unescaped {
  text: string;
  /** For each index of `text`, and for its end, the index in the original. */
  origins: number[];
}

/** A URL in the query of a URL in JSON that a message quotes has four layers. */
const MOST_LAYERS = 4;

const ESCAPE = new RegExp(
  [
    // One character in UTF-8, or else one byte.
    "%[cd][\\da-f]%[89ab][\\da-f]|%e[\\da-f](?:%[89ab][\\da-f]){2}|%f[0-4](?:%[89ab][\\da-f]){3}",
    "(?:%|\\\\x)[\\da-f]{2}|[%\\\\]u[\\da-f]{4}",
    "\\\\[\"'/\\\\nrt]|\\+",
    "&(?:#\\d{1,4}|#x[\\da-f]{1,4}|amp|lt|gt|quot|apos);",
  ].join("|"),
  "gi",
);

/** A form writes a space as `+`, so the two count as one character. */
const NAMED: Record<string, string | undefined> = {
  "+": " ",
  "\\n": "\n",
  "\\r": "\r",
  "\\t": "\t",
  "&amp;": "&",
  "&lt;": "<",
  "&gt;": ">",
  "&quot;": '"',
  "&apos;": "'",
};

/** Undefined if the text has no escape. */
export function unescaped(text: string): Unescaped | undefined {
  let result: Unescaped | undefined;
  for (let layer = 0; layer < MOST_LAYERS && text.search(ESCAPE) >= 0; layer++) {
    const outer = result?.origins;
    const origins: number[] = [];
    let done = 0;
    const keepUntil = (end: number): void => {
      for (; done < end; done++) origins.push(outer?.[done] ?? done);
    };
    const inner = text.replace(ESCAPE, (escape: string, at: number) => {
      const character = characterOf(escape);
      keepUntil(at);
      for (let unit = 0; unit < character.length; unit++) origins.push(outer?.[at] ?? at);
      done += escape.length;
      return character;
    });
    keepUntil(text.length + 1);
    result = { text: text = inner, origins };
  }
  return result;
}

function characterOf(escape: string): string {
  const named = NAMED[escape.toLowerCase()];
  if (named) return named;
  if (escape.length === 2) return escape[1];
  if (escape.lastIndexOf("%") > 0) {
    const bytes = escape.slice(1).split("%").map((digits) => parseInt(digits, 16));
    return new TextDecoder("utf-8", { ignoreBOM: true }).decode(new Uint8Array(bytes));
  }
  return String.fromCharCode(
    parseInt(/[\da-f]+/i.exec(escape)![0], /^&#\d/.test(escape) ? 10 : 16),
  );
}
