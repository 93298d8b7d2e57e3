/** The background half of the queue: it checksums uploads, one at a time. */

/** A file that waits for its checksum. */
export interface Upload {
  id: string;
  owner: string;
  content: Uint8Array<ArrayBuffer>;
}

/** What the worker is told. */
export type Command = { add: Upload } | { paused: boolean };

/** What the worker answers for each upload. */
export type Receipt = { id: string; sha256: string } | { id: string; refused: string };

/** The worker's side of its channel. */
export interface Port {
  onmessage: (event: MessageEvent<Command>) => void;
  postMessage(receipt: Receipt): void;
}

/** Runs inside the Worker, from its source text, so it can use nothing else in this file. */
export function drain(port: Port): void {
  const waiting: Upload[] = [];
  let paused = false;
  let busy = false;

  async function inspect({ id, content }: Upload): Promise<Receipt> {
    if (content.length === 0) return { id, refused: "the file is empty" };
    const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", content));
    return { id, sha256: [...digest].map((byte) => byte.toString(16).padStart(2, "0")).join("") };
  }

  port.onmessage = async ({ data }) => {
    if ("add" in data) waiting.push(data.add);
    else paused = data.paused;

    if (busy) return;
    busy = true;
    while (!paused && waiting.length > 0) port.postMessage(await inspect(waiting.shift()!));
    busy = false;
  };
}
