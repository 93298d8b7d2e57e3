/** The component tests of tests/react/, on every runner. */

import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import config from "../../deno.json" with { type: "json" };
import { succeed } from "./harness/command.ts";
import { BUN, NODE, NODE_MIDDLE, on, stage, VITEST } from "./harness/mod.ts";

const FOLDER = fileURLToPath(new URL("../react/", import.meta.url));

const dependencies = Object.fromEntries(
  Object.entries(config.scopes["./tests/"])
    .filter(([name]) => /^(@testing-library\/.*|react|react-dom|jsdom|happy-dom)$/.test(name))
    .map(([name, specifier]) => [name, specifier.split("@").at(-1)]),
);

/** A node_modules folder with the packages, which Deno lays out once from its cache. */
async function packages() {
  const cwd = `${(await stage()).caches}/react`;
  Deno.mkdirSync(cwd, { recursive: true });
  Deno.writeTextFileSync(`${cwd}/package.json`, JSON.stringify({ dependencies }));
  const flags = ["--node-modules-dir=auto", "--no-lock", "--quiet"];
  await succeed([Deno.execPath(), "eval", ...flags, `import.meta.resolve("react")`], { cwd });
  return `${cwd}/node_modules`;
}

let laidOut: Promise<string> | undefined;

// `deno task test` runs them on Deno. jest-dom needs Node 22.
on([BUN, NODE_MIDDLE, NODE, VITEST], "React's component tests pass", async (project, runtime) => {
  const from = await (laidOut ??= packages());
  for (const name of ["@testing-library", "react", "react-dom", "jsdom", "happy-dom"]) {
    Deno.symlinkSync(`${from}/${name}`, `${project.folder}/node_modules/${name}`);
  }
  for (const name of readdirSync(FOLDER)) {
    project.write(name.replace("_test.", ".test."), Deno.readTextFileSync(FOLDER + name));
  }
  const runs = [["jsdom.test.js"], ["happy_dom.test.js"]];
  // There the runner can set the DOM up, too.
  for (const dom of runtime.vitest ? ["jsdom", "happy-dom"] : []) {
    project.write(
      `own_${dom}.test.js`,
      `// @vitest-environment ${dom}
      import { declareSpecs } from "./specs.js";
      globalThis.IS_REACT_ACT_ENVIRONMENT = true;
      declareSpecs("${dom}");`,
    );
    runs.push([`own_${dom}.test.js`]);
  }
  for (const files of runs) {
    (await project.test({ files })).passed().shows("takes user events").hides("not wrapped in act");
  }
});
