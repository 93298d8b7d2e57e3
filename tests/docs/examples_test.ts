// `deno test --doc` wraps each example in a test, where no spec can be declared. So the examples
// are written out as test files of their own, and type-checked and run from there.

import assert from "node:assert/strict";
import { codeBlocksIn, files, pages, projectOf, read, ROOT } from "./pages.ts";

/** Its examples import from JSR, so `deno task test:std` runs them. */
const NEEDS_JSR = "docs/std.md";

/** The examples name other people's hosts, and no request may reach one. */
const PERMISSIONS = ["env", "read", "sys", "net=127.0.0.1"].map((name) => `--allow-${name}`);

Deno.test("every example in the README, the docs and the JSDoc type-checks and passes", async () => {
  const examples = files.filter((file) => file !== NEEDS_JSR).flatMap((file) =>
    codeBlocksIn(file)
      .filter(({ language, name }) => /^(ts|typescript|js)$/.test(language) && !name)
      .map(({ line, code }) => [`${file.replace(/\W/g, "_")}_${line}_test.ts`, code])
  );
  assert.ok(examples.length > 40, `only ${examples.length} examples were found`);
  using project = projectOf(Object.fromEntries(examples));
  const { code, output } = await project.deno(["test", ...PERMISSIONS, "--parallel"]);
  assert.equal(code, 0, output);
});

Deno.test("the nightly recipe's command searches for the time that it gives", async () => {
  const [, command] = /run: (.*)/.exec(read("docs/recipes/nightly.md"))!;
  using project = projectOf({
    "a_test.ts": `import { spec } from "@testcase/testcase";
      let runs = 0;
      spec("a", (s) => s.it("fails late", { explore: 2 }, (t) => t.must.less(++runs, 50)));`,
  });
  const { code, output } = await project.paste(command);
  assert.equal(code, 1, output);
  assert.match(output, /Failed in run 50\b/);
});

Deno.test("every link between the docs leads somewhere", () => {
  const anchorsOf = (url: URL) =>
    [...Deno.readTextFileSync(url).matchAll(/^#+ (.*)/gm)]
      .map(([, title]) => `#${title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")}`);
  for (const page of pages) {
    for (const [, link] of read(page).matchAll(/\]\((?!https?:)([^)\s]+)\)/g)) {
      const target = new URL(link, new URL(page, ROOT));
      assert.doesNotThrow(() => Deno.statSync(target), `${page} links to ${link}`);
      if (target.hash) {
        assert.ok(anchorsOf(target).includes(target.hash), `${page} links to ${link}`);
      }
    }
  }
});
