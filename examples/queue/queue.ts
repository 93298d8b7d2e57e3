import { type Command, drain, type Receipt, type Upload } from "./worker.ts";

// Deno needs --allow-read to start a Worker from a file, but no permission for a data: URL.
const workerUrl = `data:text/javascript,${encodeURIComponent(`(${drain})(self)`)}`;

/** Hands uploads to a Worker, and collects its receipts as they come. */
export class UploadQueue {
  /** In the order in which the worker finished them. */
  readonly receipts: Receipt[] = [];
  #worker = new Worker(workerUrl, { type: "module" });
  #added = 0;

  constructor() {
    this.#worker.onmessage = ({ data }) => this.receipts.push(data);
  }

  /** How many uploads have no receipt yet. */
  get backlog(): number {
    return this.#added - this.receipts.length;
  }

  add(upload: Upload): void {
    this.#added++;
    this.#send({ add: upload });
  }

  pause(): void {
    this.#send({ paused: true });
  }

  resume(): void {
    this.#send({ paused: false });
  }

  [Symbol.dispose](): void {
    this.#worker.terminate();
  }

  #send(command: Command): void {
    this.#worker.postMessage(command);
  }
}
