import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { basename } from "node:path";
import { everywhere, parseReport, type Project, stage } from "./harness/mod.ts";

/** Every sign that a URL, a stack or a shell could misread. Bun loads nothing from below a `?`. */
function awkward({ runtime }: Project, word: string) {
  // Nor does Vite, or from below a `#` or what looks like an escape.
  if (runtime.vitest) return `${word} é日 (1) it's`;
  return `${word} é日 c# (1) 100% %41 it's${runtime.kind === "bun" ? "" : " why?"}`;
}

const PROGRAM = `import { spec } from "@testcase/testcase";
spec("cart", (s) => {
  s.it("passes", () => {});
  s.it("fails", (t) => {
    t.must.equal("tea", "coffee");
  });
});`;

/** Puts a copy of the library into a folder of the project, where the programs below it find it. */
async function install(project: Project, folder: string) {
  const { clone, nodeModules } = await stage();
  if (project.runtime.kind !== "deno") {
    const copy = `${project.folder}/${folder}/copy/node_modules`;
    cpSync(nodeModules, copy, { recursive: true });
    return project.install(copy, folder);
  }
  const library = awkward(project, "library");
  cpSync(clone, `${project.folder}/${folder}/${library}`, {
    recursive: true,
    filter: (path) => !/^\.git$|\.json$/.test(basename(path)),
  });
  const imports = { "@testcase/testcase": `./${encodeURIComponent(library)}/mod.ts` };
  project.write(`${folder}/deno.json`, JSON.stringify({ imports, lock: false }));
}

everywhere("places and replay lines are right in folders with any name", async (project) => {
  const [home, tests] = [awkward(project, "home"), awkward(project, "tests")];
  await install(project, home);
  project.write(`${home}/package.json`, JSON.stringify({ type: "module" }));
  project.write(`${home}/${tests}/a.test.js`, PROGRAM);
  const runner = project.runtime.vitest
    ? "npx vitest run"
    : project.testCommand({ files: [], flags: project.allowing("write") }).join(" ");

  // Deno writes a stack in one way for files below the working directory, and in another for others.
  for (const [cwd, file] of [[home, `${tests}/a.test.js`], [`${home}/${tests}`, "a.test.js"]]) {
    const report = `${crypto.randomUUID()}.jsonl`;
    const paste = (line: string, env = {}) =>
      project.paste(`cd "$CWD"; ${line}`, { CWD: cwd, ...env });

    const run = await paste(runner, { TESTCASE_REPORT: report });

    run.failed().shows(`cart > fails (${file}:4)`, /^ +at .*a\.test\.js:5:\d+/m)
      .hides(/^ +at .*\/(?:mod\.js|spec\/.*\.ts):\d/m);
    assert.deepEqual(parseReport(project.read(`${cwd}/${report}`)).map((line) => line.file), [
      file,
      file,
    ]);
    (await paste(run.replays[0])).failed().shows(`cart > fails (${file}:4)`, "coffee");
  }
});
