/**
 * Draws from public schemas, with Ajv as the judge, and prints a Markdown table.
 *
 *     deno run -A tests/schema/corpus.ts [--runs=40] [--verbose] PATH...
 *
 * A path is a folder of the JSON Schema Test Suite, such as `tests/draft7`, or an OpenAPI document
 * in JSON. It exits with 1 if a value is wrong, or if under 90% of the schemas that need no other
 * document give values.
 */

import { basename } from "node:path";
import { parseArgs } from "node:util";
import { checkValue } from "../../fixtures/schema/mod.ts";
import { show } from "../../internal/values/inspect.ts";
import { explorers, newAjv } from "./support.ts";

interface Entry {
  name: string;
  schema: object;
  isSatisfiable: boolean;
  accepts(value: unknown): boolean;
}

interface Group {
  description: string;
  schema: object;
  tests: { data: unknown; valid: boolean }[];
}

const { values: flags, positionals } = parseArgs({
  options: { runs: { type: "string", default: "40" }, verbose: { type: "boolean" } },
  allowPositionals: true,
});
const note = (...parts: unknown[]) => flags.verbose && console.error(...parts);
const readJson = (path: string) => JSON.parse(Deno.readTextFileSync(path));

function* suite(folder: string): Iterable<Entry> {
  const files = [...Deno.readDirSync(folder)].filter((it) => it.isFile).map((it) => it.name).sort();
  for (const file of files) {
    for (const { description, schema, tests } of readJson(`${folder}/${file}`) as Group[]) {
      const name = `${file}: ${description}`;
      const agrees = (accepts: Entry["accepts"]) => {
        try {
          // The suite takes `format` as an annotation, and we assert it.
          return file === "format.json" || tests.every((it) => accepts(it.data) === it.valid);
        } catch {
          return undefined;
        }
      };
      const ours = (value: unknown) => !checkValue(schema, value).issues;
      if (agrees(ours) === false) note("our check differs from the suite on", name);
      const ajv = newAjv(folder.includes("draft7") ? "7" : "2020-12");
      const judge = (value: unknown) => ajv.validate(schema, value);
      // Where Ajv itself fails the suite, our own check stands in if it passes.
      const accepts = agrees(judge) || !agrees(ours) ? judge : ours;
      if (accepts === ours) note("judged without Ajv:", name);
      yield { name, schema, isSatisfiable: tests.some((it) => it.valid), accepts };
    }
  }
}

function* openApi(path: string): Iterable<Entry> {
  const { components } = readJson(path);
  // Ajv refuses two spellings of OpenAPI 3.0, and takes an `$id` in an example for a schema's.
  const modern = JSON.parse(JSON.stringify(components), (_, value) => {
    if (typeof value?.$id === "string" && !value.type) delete value.$id;
    if (typeof value?.nullable === "boolean" && !value.type) delete value.nullable;
    for (
      const [flag, bound] of [["exclusiveMinimum", "minimum"], ["exclusiveMaximum", "maximum"]]
    ) {
      if (typeof value?.[flag] === "boolean") value[flag] = value[flag] ? value[bound] : undefined;
    }
    return value;
  });
  const options = { validateSchema: false, inlineRefs: false, code: { optimize: false } };
  const ajv = newAjv("2020-12", options).addSchema({ components: modern }, "api");
  for (const name of Object.keys(components.schemas)) {
    const $ref = `#/components/schemas/${name}`;
    const accepts = (value: unknown) => ajv.validate(`api${$ref}`, value);
    yield { name, schema: { $ref, components }, isSatisfiable: true, accepts };
  }
}

console.log(
  "| Corpus | Satisfiable | Need another document | Gave values | `from` | `outside` | Wrong |",
);
console.log("| --- | --- | --- | --- | --- | --- | --- |");
for (const path of positionals) {
  const count = { satisfiable: 0, remote: 0, served: 0, from: 0, outside: 0, wrong: 0 };
  for (const entry of Deno.statSync(path).isDirectory ? suite(path) : openApi(path)) {
    const failed = new Set<string>();
    for (const random of explorers(Number(flags.runs))) {
      for (const method of ["from", "outside"] as const) {
        if (failed.has(method)) continue;
        let value;
        try {
          value = random[method](entry.schema);
        } catch (error) {
          if (entry.isSatisfiable) note(`${method} ${entry.name}: ${error}`);
          if (String(error).includes("in another document")) failed.add("remote");
          failed.add(method);
          continue;
        }
        count[method]++;
        if (entry.accepts(value) === (method === "from")) continue;
        count.wrong++;
        failed.add(method);
        console.error(`WRONG ${method} ${entry.name}: ${show(value, 500)}`);
      }
    }
    if (!entry.isSatisfiable) continue;
    count.satisfiable++;
    if (failed.has("remote")) count.remote++;
    if (!failed.has("from")) count.served++;
  }
  const { satisfiable, remote, served, from, outside, wrong } = count;
  const share = `${served} (${(100 * served / satisfiable).toFixed(1)}%)`;
  console.log(
    `| ${[basename(path), satisfiable, remote, share, from, outside, wrong].join(" | ")} |`,
  );
  if (wrong > 0 || served < 0.9 * (satisfiable - remote)) Deno.exitCode = 1;
}
