import type { Spec, TestCase } from "../../spec/mod.ts";

export type Transport = "memory" | "socket";

/** Declares the same scope once for each transport. */
export function onEachTransport(s: Spec, define: (s: Spec, transport: Transport) => void): void {
  for (const transport of ["memory", "socket"] as const) {
    s.describe(transport, (s) => define(s, transport));
  }
}

export const bytes = (text: string) => new TextEncoder().encode(text);

/** A handler that replies with what it was sent. */
export async function echo(request: Request): Promise<Response> {
  const { method, url } = request;
  const headers = Object.fromEntries(request.headers);
  return Response.json({ method, url, headers, body: await request.text() });
}

export interface Echo {
  method: string;
  url: string;
  headers: Record<string, string | undefined>;
  body: string;
}

/** A stream that the test feeds by hand. */
export class Feed {
  cancelled = false;
  #controller!: ReadableStreamDefaultController<Uint8Array>;
  stream = new ReadableStream<Uint8Array>({
    start: (controller) => void (this.#controller = controller),
    cancel: () => void (this.cancelled = true),
  });

  push(text: string): this {
    this.#controller.enqueue(bytes(text));
    return this;
  }

  end(): this {
    this.#controller.close();
    return this;
  }

  fail(error: unknown): void {
    this.#controller.error(error);
  }
}

/** A stream that has another chunk ready whenever it is asked. */
export class Flood {
  pulls = 0;
  cancelled = false;
  stream: ReadableStream<Uint8Array>;

  constructor(chunk: string) {
    const encoded = bytes(chunk);
    this.stream = new ReadableStream({
      pull: (controller) => {
        this.pulls++;
        controller.enqueue(encoded.slice());
      },
      cancel: () => void (this.cancelled = true),
    });
  }
}

export function streamOf(...chunks: unknown[]): ReadableStream<Uint8Array> {
  return new ReadableStream({
    start(controller) {
      for (const chunk of chunks) controller.enqueue(chunk as Uint8Array);
      controller.close();
    },
  });
}

/** The text of the next chunk. */
export async function nextText(reader: ReadableStreamDefaultReader<Uint8Array>): Promise<string> {
  return new TextDecoder().decode((await reader.read()).value);
}

/** Requires the call to throw or reject with a message that holds `text`. */
export async function mustRefuse(t: TestCase, call: () => unknown, text: string): Promise<void> {
  const error = await t.must.rejects(async () => await call());
  t.must.contains((error as Error).message, text);
}
