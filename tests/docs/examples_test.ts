// `deno test --doc` wraps each example in a test, where no spec can be declared. So the examples
// are written out as test files of their own, and type-checked and run from there.

import assert from "node:assert/strict";
import { picture } from "../../scripts/picture.ts";
import { Project } from "../support/project.ts";

const ROOT = new URL("../../", import.meta.url);
const config = JSON.parse(Deno.readTextFileSync(new URL("deno.json", ROOT)));

/** Its examples import from JSR, so `deno task test:std` runs them. */
const NEEDS_JSR = "docs/std.md";

function filesIn(path: string): string[] {
  if (!path.endsWith("/")) return [path];
  return [...Deno.readDirSync(new URL(path, ROOT))]
    .flatMap(({ name, isDirectory }) => filesIn(path + name + (isDirectory ? "/" : "")));
}

const files = ["docs/", ...config.publish.include].flatMap(filesIn)
  .filter((file) => /\.(md|ts)$/.test(file));
const read = (file: string) => Deno.readTextFileSync(new URL(file, ROOT));

function examplesIn(file: string): [name: string, code: string][] {
  const text = file.endsWith(".ts") ? read(file).replace(/^ *\* ?/gm, "") : read(file);
  return [...text.matchAll(/^ *```(?:ts|typescript|js)\b.*\n([^]*?)^ *```/gm)].map((found) => {
    const line = text.slice(0, found.index).split("\n").length;
    return [`${file.replace(/\W/g, "_")}_${line}_test.ts`, found[1]];
  });
}

Deno.test("every example in the README, the docs and the JSDoc type-checks and passes", async () => {
  const examples = files.filter((file) => file !== NEEDS_JSR).flatMap(examplesIn);
  assert.ok(examples.length > 40, `only ${examples.length} examples were found`);
  using project = new Project(Object.fromEntries(examples));
  const own = Object.entries<string>(config.exports)
    .map(([entry, file]) => [config.name + entry.slice(1), new URL(file, ROOT).href]);
  const imports = { ...config.scopes["./tests/"], ...Object.fromEntries(own) };
  project.write("deno.json", JSON.stringify({ imports, lock: false }));
  const { code, output } = await project.deno(["test", "-A", "--parallel"]);
  assert.equal(code, 0, output);
});

Deno.test("the README's picture is what its example prints, in colour", async () => {
  const drawn = await picture();
  assert.match(drawn, /<tspan [^>]+>Replay:/);
  assert.equal(read("docs/failure.svg"), drawn, "Run: deno task picture");
});

Deno.test("every link between the docs leads somewhere", () => {
  const anchorsOf = (url: URL) =>
    [...Deno.readTextFileSync(url).matchAll(/^#+ (.*)/gm)]
      .map(([, title]) => `#${title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")}`);
  for (const file of files.filter((file) => file.endsWith(".md"))) {
    for (const [, link] of read(file).matchAll(/\]\((?!https?:)([^)\s]+)\)/g)) {
      const target = new URL(link, new URL(file, ROOT));
      assert.doesNotThrow(() => Deno.statSync(target), `${file} links to ${link}`);
      if (target.hash) {
        assert.ok(anchorsOf(target).includes(target.hash), `${file} links to ${link}`);
      }
    }
  }
});
