/** Reads the manual and the JSDoc, and runs their examples as a user would. */

import { Project } from "../support/project.ts";

export const ROOT = new URL("../../", import.meta.url);
const config = JSON.parse(Deno.readTextFileSync(new URL("deno.json", ROOT)));

function filesIn(path: string): string[] {
  if (!path.endsWith("/")) return [path];
  return [...Deno.readDirSync(new URL(path, ROOT))]
    .flatMap(({ name, isDirectory }) => filesIn(path + name + (isDirectory ? "/" : "")));
}

/** The manual, and the sources that are published. */
export const files = ["docs/", ...config.publish.include].flatMap(filesIn)
  .filter((file) => /\.(md|ts)$/.test(file));
export const pages = files.filter((file) => file.endsWith(".md"));

export const read = (file: string) => Deno.readTextFileSync(new URL(file, ROOT));

/** A fence such as "```ts a_test.ts" has a `name`. Only an example that shows a failure has one. */
export function codeBlocksIn(file: string) {
  const text = file.endsWith(".ts") ? read(file).replace(/^ *\* ?/gm, "") : read(file);
  return [...text.matchAll(/^ *```(\w*) *(.*)\n([^]*?)^ *```/gm)].map((found) => {
    const [, language, name, code] = found;
    return { language, name, code, line: text.slice(0, found.index).split("\n").length };
  });
}

/** A project in which the library's entry points and the packages of the tests can be imported. */
export function projectOf(sources: Record<string, string>) {
  const project = new Project(sources);
  const own = Object.entries<string>(config.exports)
    .map(([entry, file]) => [config.name + entry.slice(1), new URL(file, ROOT).href]);
  const imports = { ...config.scopes["./tests/"], ...Object.fromEntries(own) };
  project.write("deno.json", JSON.stringify({ imports, lock: false }));
  return project;
}

/** The source of a failing example: from its page, or from failing/ if the page does not show it. */
export function failingExample(page: string, name: string) {
  return codeBlocksIn(page).find((block) => block.name === name)?.code ??
    read(`tests/docs/failing/${name.replace("_test", "")}`);
}

/** Runs the file of a report's replay line with its seed, and returns the report that it prints. */
export async function reportPrintedFor(page: string, shown: string) {
  const [, command, name] = /^Replay: (deno test .*?(\S+) -- TESTCASE_SEED=\d+)/m.exec(shown)!;
  using project = projectOf({ [name]: failingExample(page, name) });
  const { output } = await project.paste(command);
  const [, report] = /^error: (.* > [^]*?^Replay: .*\n)/m.exec(output) ?? [];
  return report?.replaceAll(project.folder, "/shop") ?? output;
}
