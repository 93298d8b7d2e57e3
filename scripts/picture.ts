/**
 * Draws the README's picture: runs its example with the bug that it names, and writes the report.
 *
 *     deno task picture
 */

import { Project } from "../tests/support/project.ts";

const ROOT = new URL("../", import.meta.url);
const COLUMNS = 112;
const [CELL_WIDTH, CELL_HEIGHT, MARGIN] = [8, 18, 16];
const STYLES: Record<string, string> = {
  1: "font-weight:bold",
  2: "opacity:.6",
  31: "fill:#ff7b72",
  32: "fill:#56d364",
  33: "fill:#e3b341",
  36: "fill:#56d4dd",
};

/** The report as a terminal gets it, except that its folder is called /shop. */
async function report(): Promise<string> {
  const readme = Deno.readTextFileSync(new URL("README.md", ROOT));
  const [, example] = /```ts\n([^]*?)```/.exec(readme)!;
  const [, bug] = /If each try sent `(.*?)`/.exec(readme)!;
  const source = example.replace(`{ "idempotency-key": key }`, bug);
  using project = new Project({ "checkout_test.ts": source });
  const args = ["--allow-read", "--", "TESTCASE_SEED=1"];
  const { output } = await project.test(args, { NO_COLOR: "", FORCE_COLOR: "1" });
  const found = /^.*error.*: .*checkout > [^]*?Replay:.*/m.exec(output);
  if (!found) throw new Error(`The example did not fail as the README says:\n${output}`);
  return found[0].replaceAll(project.folder, "/shop");
}

interface Span {
  text: string;
  styles: string[];
}

/** Breaks long lines where a terminal would. */
function rowsOf(text: string): Span[][] {
  const rows: Span[][] = [[]];
  let [styles, column]: [string[], number] = [[], 0];
  // deno-lint-ignore no-control-regex
  for (const [character, codes] of text.matchAll(/\x1b\[([\d;]*)m|[^]/gu)) {
    if (codes !== undefined) {
      const known = codes.split(";").flatMap((code) => STYLES[code] ?? []);
      styles = known.length > 0 ? [...styles, ...known] : [];
      continue;
    }
    if (character === "\n" || column === COLUMNS) {
      rows.push([]);
      column = 0;
    }
    if (character === "\n") continue;
    const row = rows.at(-1)!;
    if (row.at(-1)?.styles === styles) row.at(-1)!.text += character;
    else row.push({ text: character, styles });
    column++;
  }
  return rows;
}

function draw({ text, styles }: Span): string {
  const escaped = text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  return styles.length > 0 ? `<tspan style="${styles.join(";")}">${escaped}</tspan>` : escaped;
}

export async function picture(): Promise<string> {
  const rows = rowsOf(await report());
  const width = COLUMNS * CELL_WIDTH + 2 * MARGIN;
  const height = rows.length * CELL_HEIGHT + 2 * MARGIN;
  const lines = rows.flatMap((row, index) =>
    row.length === 0 ? [] : `<text x="${MARGIN}" y="${MARGIN + (index + 0.75) * CELL_HEIGHT}" ` +
      `xml:space="preserve">${row.map(draw).join("")}</text>`
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" fill="#e6edf3" ` +
    `font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="13">`,
    `<rect width="100%" height="100%" rx="8" fill="#0d1117"/>`,
    ...lines,
    "</svg>\n",
  ].join("\n");
}

if (import.meta.main) Deno.writeTextFileSync(new URL("docs/failure.svg", ROOT), await picture());
