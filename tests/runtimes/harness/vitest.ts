import { existsSync } from "node:fs";
import { succeed } from "./command.ts";
import { stage } from "./stage.ts";

/** A node_modules folder with Vitest, its coverage and two DOMs, which Deno lays out once from its cache. */
export async function vitestPackages(version: string) {
  const cwd = `${(await stage()).caches}/vitest-${version}`;
  Deno.mkdirSync(cwd, { recursive: true });
  using lock = await Deno.open(`${cwd}/lock`, { create: true, write: true });
  await lock.lock(true);
  if (!existsSync(`${cwd}/done`)) {
    const dependencies = {
      "vitest": version,
      "@vitest/coverage-v8": version,
      "jsdom": "29.1.1",
      "happy-dom": "21.0.4",
    };
    Deno.writeTextFileSync(`${cwd}/package.json`, JSON.stringify({ dependencies }));
    const flags = ["--node-modules-dir=auto", "--no-lock", "--quiet"];
    await succeed([Deno.execPath(), "eval", ...flags, `import.meta.resolve("vitest")`], { cwd });
    Deno.writeTextFileSync(`${cwd}/done`, "");
  }
  return `${cwd}/node_modules`;
}
