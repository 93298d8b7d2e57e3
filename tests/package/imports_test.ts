import { fileURLToPath } from "node:url";
import config from "../../deno.json" with { type: "json" };
import { spec } from "../../spec/mod.ts";
import { succeed } from "../runtimes/harness/command.ts";

const ROOT = new URL("../../", import.meta.url);

interface Module {
  specifier: string;
  dependencies?: Partial<Record<"code" | "type", { specifier: string }>>[];
}

/** What each module that the entry point reaches imports, types included. */
async function importsFrom(entry: string) {
  const words = [Deno.execPath(), "info", "--json", "--quiet", "--no-config", entry];
  const modules: Module[] = JSON.parse(await succeed(words, { cwd: fileURLToPath(ROOT) })).modules;
  const short = (url: string) => url.replace(ROOT.href, "");
  return new Map(modules.map(({ specifier, dependencies = [] }) => [
    short(specifier),
    dependencies.map(({ code, type }) => short((code ?? type)!.specifier)),
  ]));
}

function circlesIn(imports: Map<string, string[]>) {
  const circles: string[] = [];
  const done = new Set<string>();
  const visit = (file: string, trail: string[]) => {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(" > "));
    else if (!done.has(file)) {
      for (const next of imports.get(file)!) visit(next, [...trail, file]);
      done.add(file);
    }
  };
  for (const file of imports.keys()) visit(file, []);
  return circles;
}

spec("imports run in no circle", { timeout: 60_000 }, (s) => {
  s.table(config.exports, async (t, entry) => {
    t.must.equal(circlesIn(await importsFrom(entry)), []);
  });

  s.it("nor from a step of the engine to a later one", async (t) => {
    const steps = ["declare", "plan", "run", "report", "hosts"];
    const stepOf = (file: string) => steps.indexOf(/^spec\/(\w+)\//.exec(file)?.[1] ?? "");
    const inSteps = [...await importsFrom("spec/mod.ts")].filter(([file]) => stepOf(file) >= 0);
    const backwards = inSteps.flatMap(([file, imports]) =>
      imports.filter((each) => stepOf(each) > stepOf(file)).map((each) => `${file} > ${each}`)
    );
    t.must.notEmpty(inSteps);
    t.must.equal(backwards, []);
  });
});
