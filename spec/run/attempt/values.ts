/** The values built during one test or one scope, and the search for cycles among them. */

import { type CallSite, withSite } from "../../../internal/call_site.ts";
import type { Definition, VariableHandle } from "../../declare/tree.ts";
import { addSecret } from "../../../core/secrets/secrets.ts";

/** One value: being built, built, or failed. */
export interface Slot {
  handle: VariableHandle;
  /** Undefined if the value was `set`, or is shared. */
  definition: Definition | undefined;
  site: CallSite;
  /** The slot whose init first asked for this one. */
  reader: Slot | undefined;
  /** The slots that this one's init read. */
  reads: Slot[];
  /** `pending` and `rejected` are for an init that returned a promise. */
  state: "building" | "pending" | "built" | "threw" | "rejected";
  /** What `get` returns. */
  result: unknown;
  /** What a report shows: the result, or what its promise resolved to. */
  value: unknown;
  /** What the init threw or rejected with, if it did. */
  error?: unknown;
  /** For an init that returned a promise: the init, and the moment at which it is over. */
  init?: object;
  settled?: Promise<unknown>;
}

const NONE: readonly Slot[] = [];

export class Values {
  /** By handle, or by definition for the values that `super` reads. */
  #slots: Map<VariableHandle | Definition, Slot> | undefined;
  /** In the order of first reading, for the report. */
  readonly seen: Slot[] = [];
  /** The slot whose init is running now, up to its first `await`. */
  building: Slot | undefined;
  onBuilt: ((slot: Slot) => void) | undefined;
  readonly #secrets: Set<string>;
  #hasPromises = false;

  /** The texts of secret values are added to `secrets`. */
  constructor(secrets: Set<string>) {
    this.#secrets = secrets;
  }

  /** Those whose init has not finished. */
  get pending(): readonly Slot[] {
    return this.#hasPromises ? [...this.#slots!.values()].filter(isUnfinished) : NONE;
  }

  /** A secret is noted as it comes, and again with this, since it may have been filled later. */
  noteSecrets(): void {
    for (const slot of this.seen) this.#noteSecret(slot);
  }

  forgetFailed(): void {
    for (const [key, { state }] of this.#slots ?? []) {
      if (state === "threw" || state === "rejected") this.#slots!.delete(key);
    }
  }

  find(key: VariableHandle | Definition): Slot | undefined {
    return this.#slots?.get(key);
  }

  /** Lists a slot of another lifetime in the report. */
  remember(slot: Slot | undefined): void {
    if (slot && !this.seen.includes(slot)) this.seen.push(slot);
  }

  set(handle: VariableHandle, value: unknown, site: CallSite): void {
    const replaced = this.find(handle);
    if (replaced) this.#noteSecret(replaced);
    // Keeping each of the values that a loop sets would flood the report.
    if (replaced && !replaced.definition) this.seen.splice(this.seen.indexOf(replaced), 1);
    const slot = this.#add(handle, handle, undefined, site, undefined);
    slot.state = "built";
    slot.result = slot.value = value;
    this.#noteSecret(slot);
  }

  /** Runs `init` once, and keeps whatever comes of it. */
  build<Argument>(
    key: VariableHandle | Definition,
    definition: Definition | undefined,
    reader: Slot | undefined,
    init: (argument: Argument) => unknown,
    argumentFor: (slot: Slot) => Argument,
  ): unknown {
    const handle = definition?.handle ?? key as VariableHandle;
    const slot = this.#add(key, handle, definition, (definition ?? handle).site, reader);
    if (reader && isUnfinished(reader)) reader.reads.push(slot);
    const outer = this.building;
    try {
      this.building = slot;
      slot.result = slot.value = init(argumentFor(slot));
    } catch (error) {
      slot.state = "threw";
      throw slot.error = error;
    } finally {
      this.building = outer;
    }
    slot.state = "built";
    if (isBarePromise(slot.result)) this.#follow(slot, slot.result, init);
    else this.#noteBuilt(slot);
    return slot.result;
  }

  /** The result of a slot that exists, unless reading it from `reader` closes a cycle. */
  read(slot: Slot, reader: Slot | undefined): unknown {
    const isInit = reader !== undefined && isUnfinished(reader);
    if (slot.state === "building" || (isInit && this.#hasPromises)) {
      const path = isInit ? findPath(slot, reader, new Set()) : undefined;
      if (path || slot.state === "building") throw cycleError([...path ?? [slot], slot]);
    }
    if (isInit && !reader.reads.includes(slot)) reader.reads.push(slot);
    if (slot.state === "threw") throw slot.error;
    return slot.result;
  }

  #add(
    key: VariableHandle | Definition,
    handle: VariableHandle,
    definition: Definition | undefined,
    site: CallSite,
    reader: Slot | undefined,
  ): Slot {
    const slot: Slot = {
      handle,
      definition,
      site,
      reader,
      reads: [],
      state: "building",
      result: undefined,
      value: undefined,
    };
    (this.#slots ??= new Map()).set(key, slot);
    if (key === handle) this.seen.push(slot);
    return slot;
  }

  /** Readers get a derived promise, so that a rejection which nobody awaits is still unhandled. */
  #follow(slot: Slot, promise: Promise<unknown>, init: object): void {
    this.#hasPromises = true;
    slot.state = "pending";
    slot.result = promise.then((value) => {
      slot.state = "built";
      slot.value = value;
      this.#noteBuilt(slot);
      return value;
    }, (error) => {
      slot.state = "rejected";
      throw slot.error = error;
    });
    slot.init = init;
    slot.settled = promise.then(() => {}, () => {});
  }

  #noteBuilt(slot: Slot): void {
    this.#noteSecret(slot);
    this.onBuilt?.(slot);
  }

  #noteSecret({ handle, value }: Slot): void {
    if (handle.secret) addSecret(this.#secrets, value);
  }
}

function isUnfinished({ state }: Slot): boolean {
  return state === "building" || state === "pending";
}

/** A promise that is also something else, such as a child process, must stay the object it is. */
function isBarePromise(value: unknown): value is Promise<unknown> {
  return value instanceof Promise && Object.getPrototypeOf(value) === Promise.prototype &&
    Object.keys(value).length === 0;
}

function findPath(from: Slot, to: Slot, visited: Set<Slot>): Slot[] | undefined {
  if (from === to) return [from];
  visited.add(from);
  for (const next of from.reads) {
    const rest = visited.has(next) ? undefined : findPath(next, to, visited);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

function cycleError(cycle: Slot[]): ReferenceError {
  const names = cycle.map(({ handle, site }) => handle.name ?? withSite("unnamed", site));
  const advice = cycle.length === 2
    ? "To build on the definition that an override replaces, use super(t) instead of get(t)."
    : "Build one of them without the other.";
  return new ReferenceError(
    `Variables need each other in a cycle: ${names.join(" -> ")}. ${advice}`,
  );
}
