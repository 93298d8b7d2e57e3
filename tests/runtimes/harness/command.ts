export interface Finished {
  code: number;
  /** Standard output, then standard error. */
  output: string;
}

export interface CommandOptions {
  cwd?: string;
  /** Added to our own environment. */
  env?: Record<string, string>;
  /** Signals to send once the output has a text. */
  interrupt?: { after: string; signals: Deno.Signal[] };
}

/** Variables with which the caller's shell or CI could change what a run does. */
const STEERING =
  /^(?:TESTCASE_|GIT_(?:DIR|INDEX_FILE|WORK_TREE)$|(?:CI|GITHUB_ACTIONS|FORCE_COLOR|NODE_OPTIONS|NODE_TEST_CONTEXT|DENO_JOBS|RUST_BACKTRACE)$|VITEST|npm_lifecycle)/;

/** Without `AGENT=0`, Bun leaves out passing tests in some environments. */
const PLAIN_OUTPUT = { NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1", AGENT: "0" };

const LIMIT_MS = 180_000;

/** Runs a program to its end. One that hangs is killed, and that is an error, never an exit code. */
export async function run(
  words: string[],
  { cwd, env, interrupt }: CommandOptions = {},
): Promise<Finished> {
  const inherited = Object.entries(Deno.env.toObject()).filter(([name]) => !STEERING.test(name));
  const all = { ...Object.fromEntries(inherited), ...PLAIN_OUTPUT, ...env };
  // Some programs ask only whether it is there.
  if (all.NO_COLOR === "") Reflect.deleteProperty(all, "NO_COLOR");
  const signal = AbortSignal.timeout(LIMIT_MS);
  const child = new Deno.Command(words[0], {
    args: words.slice(1),
    cwd,
    clearEnv: true,
    env: all,
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
    detached: interrupt !== undefined,
    signal,
  }).spawn();
  const read = async (stream: ReadableStream<BufferSource>) => {
    let text = "";
    for await (const part of stream.pipeThrough(new TextDecoderStream())) {
      text += part;
      if (!interrupt || !text.includes(interrupt.after)) continue;
      for (const each of interrupt.signals.splice(0)) {
        await new Promise((resolve) => setTimeout(resolve, 300));
        Deno.kill(-child.pid, each); // To the group, as a terminal does.
      }
    }
    return text;
  };
  const output = (await Promise.all([read(child.stdout), read(child.stderr)])).join("");
  if (signal.aborted) throw new Error(`${words.join(" ")} hung:\n${output}`);
  return { code: (await child.status).code, output };
}

/** Runs a program that must succeed, and resolves to its output. */
export async function succeed(words: string[], options?: CommandOptions) {
  const { code, output } = await run(words, options);
  if (code !== 0) throw new Error(`${words.join(" ")} exited with ${code}:\n${output}`);
  return output;
}
