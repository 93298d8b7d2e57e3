/**
 * Which runtime this is, and guarded access to it. The types here are our own, so that the package
 * type-checks with neither Deno's nor Node's declarations.
 *
 * Under Deno, the first touch of `process` or of a `node:` module loads the whole Node layer, which
 * takes longer than loading this library. Code on the path of a passing test uses `deno` there.
 */

/** A Deno permission, and optionally the one thing that it is needed for. */
export interface Permission {
  name: "env" | "read" | "write" | "net" | "run" | "sys" | "ffi" | "import";
  variable?: string;
  path?: string;
  host?: string;
  command?: string;
}

/** The part of the `Deno` namespace that several modules use. */
export interface DenoGlobal {
  args: string[];
  build: { os: string };
  env: {
    get(name: string): string | undefined;
    set(name: string, value: string): void;
    delete(name: string): void;
    toObject(): Record<string, string>;
  };
  mainModule: string;
  noColor: boolean;
  permissions: { querySync(permission: Permission): { state: string; partial?: boolean } };
  stdin: { isTerminal(): boolean };
  stdout: { isTerminal(): boolean };
  version: { deno: string };
  cwd(): string;
  inspect(value: unknown, options?: object): string;
}

/** The part of Node's and Bun's `process` that several modules use. */
export interface NodeProcess {
  argv: string[];
  env: Record<string, string | undefined>;
  execArgv: string[];
  exitCode: number | string | undefined;
  platform: string;
  stdout: { isTTY?: boolean };
  versions: Record<string, string | undefined>;
  cwd(): string;
  nextTick(callback: () => void): void;
  getBuiltinModule?(name: string): unknown;
}

const globals = globalThis as unknown as { Deno?: DenoGlobal; Bun?: unknown; process: NodeProcess };

/** The `Deno` namespace, or undefined on another runtime. */
export const deno: DenoGlobal | undefined = globals.Deno?.version?.deno ? globals.Deno : undefined;

/** The `Bun` namespace, or undefined on another runtime. */
export const bun: object | undefined = globals.Bun as object | undefined;

/** The current runtime. `other` is a browser or an edge runtime, which have no `process`. */
export const runtime: "deno" | "bun" | "node" | "other" = deno
  ? "deno"
  : globals.Bun
  ? "bun"
  : globals.process?.versions?.node
  ? "node"
  : "other";

/** Whether this is a Deno from before 2.`minor`. */
export function isDenoBefore2(minor: number): boolean {
  const [ownMajor, ownMinor] = deno?.version.deno.split(".").map(Number) ?? [];
  return ownMajor === 2 && ownMinor < minor;
}

/** Deno's private API. Any release may lack a part of it, so each caller has another way. */
export function denoCore<Core>(): Core | undefined {
  return deno && Reflect.get(deno, Reflect.get(deno, "internal"))?.core;
}

/** Node's `process`. Not for the `other` runtime. */
export function nodeProcess(): NodeProcess {
  return globals.process;
}

/** Loads a built-in module such as `node:http` on first need, without a static import. */
export function builtin<Module>(name: string): Module {
  const module = globals.process?.getBuiltinModule?.(name);
  if (module === undefined) {
    throw new Error(`Cannot load ${name}: this needs Deno 2.5+, Node 20.16+ or 22.3+, or Bun.`);
  }
  return module as Module;
}

/** Has named imports of built-in modules follow changes to their objects, which Deno cannot. */
export function syncBuiltinImports(): void {
  if (!deno) builtin<{ syncBuiltinESMExports(): void }>("node:module").syncBuiltinESMExports();
}

/** Whether the permission is already granted in full. Never prompts. Always true outside Deno. */
export function permitted(permission: Permission): boolean {
  const status = deno?.permissions.querySync(permission);
  return !status || (status.state === "granted" && !status.partial);
}

/** The only address that this library listens on or connects to. */
export const LOOPBACK = "127.0.0.1";

/** The grants that the library has used in this process, which a replay needs too. */
export const usedPermissions: Map<string, Permission> = new Map();

/** Like `permitted`, for a caller that goes on to use it. */
export function usePermission(permission: Permission): boolean {
  const isGranted = permitted(permission);
  if (deno && isGranted) usedPermissions.set(JSON.stringify(permission), permission);
  return isGranted;
}

/** An environment variable, or undefined if it is unset or may not be read. Never prompts. */
export function readEnv(name: string): string | undefined {
  if (!deno) return globals.process?.env?.[name];
  return permitted({ name: "env", variable: name }) ? deno.env.get(name) : undefined;
}

/** Whether `CI` is set, as far as the environment may be read. */
export function isCi(): boolean {
  return !["", "0", "false"].includes(readEnv("CI")?.trim().toLowerCase() ?? "");
}

/** Whether output should be coloured: on a terminal or under `FORCE_COLOR`, never under `NO_COLOR`. */
export function wantsColor(): boolean {
  if (deno?.noColor || readEnv("NO_COLOR")) return false;
  // `node --test` pipes each file's output, and sets this if its own goes to a terminal.
  // Deno gives this one out without the permission, though it answers that it would prompt.
  const forced = deno ? deno.env.get("FORCE_COLOR") : readEnv("FORCE_COLOR");
  if (forced) return forced !== "0" && forced !== "false";
  return isTerminal();
}

/** Whether a person is watching the output. */
export function isTerminal(): boolean {
  if (deno) return deno.stdout.isTerminal() || isTerminalBehindDenoTest(deno);
  // Vitest pipes its workers' output too, and sets this.
  if (globals.process?.stdout?.isTTY === true || readEnv("FORCE_TTY") === "true") return true;
  // So does `node --test`, if its own output goes to a terminal.
  return readEnv("NODE_TEST_CONTEXT") !== undefined && readEnv("FORCE_COLOR") === "1";
}

/** `deno test` puts a pipe in place of `Deno.stdout`. From Deno 2.9, node:tty sees the real one. */
function isTerminalBehindDenoTest({ stdin }: DenoGlobal): boolean {
  return stdin.isTerminal() && builtin<{ isatty(fd: number): boolean }>("node:tty").isatty(1);
}
