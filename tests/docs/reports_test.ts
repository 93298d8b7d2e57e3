// The output that the manual shows must be what the library prints.

import assert from "node:assert/strict";
import { picture } from "../../scripts/picture.ts";
import { codeBlocksIn, failingExample, pages, projectOf, read, reportPrintedFor } from "./pages.ts";

Deno.test("the README's picture is what its example prints, in colour", async () => {
  const drawn = await picture();
  assert.match(drawn, /<tspan [^>]+>Replay:/);
  assert.equal(read("docs/failure.svg"), drawn, "Run: deno task picture");
});

Deno.test("every failure report in the docs is what its example prints", async (t) => {
  const reports = pages.flatMap((page) =>
    codeBlocksIn(page)
      .filter(({ code }) => /^Replay: /m.test(code) && !code.startsWith("$ "))
      .map((block) => ({ page, ...block }))
  );
  assert.ok(reports.length >= 4, `only ${reports.length} reports were found`);
  for (const { page, line, code } of reports) {
    await t.step(`${page}:${line}`, async () => {
      assert.equal(code, await reportPrintedFor(page, code));
    });
  }
});

Deno.test("every failing example has its output on its page", () => {
  for (const page of pages) {
    for (const { name } of codeBlocksIn(page).filter(({ name }) => name)) {
      assert.match(read(page), new RegExp(`^Replay: .* ${name} `, "m"), `${page} has ${name}`);
    }
  }
});

Deno.test("bisect prints what its page shows", async () => {
  const page = "docs/order-dependence.md";
  const { code: shown } = codeBlocksIn(page).find(({ code }) => code.startsWith("$ "))!;
  const [command, ...lines] = shown.slice("$ ".length).split("\n");
  using project = projectOf({ "price_test.ts": failingExample(page, "price_test.ts") });
  const { code, output } = await project.paste(`${command} 2>&1`);
  assert.equal(code, 0, output);
  for (const part of lines.join("\n").split("...\n")) assert.ok(output.includes(part), output);
});
