/**
 * Requests over sockets, by the server's port. A request to another process is in flight until it
 * is answered. One to a server of the same test is in flight only on its way there and back: in
 * between, the handler's own work counts, so it may wait for a virtual timer or be parked.
 */

import { currentContext, type TestContext, TestLocal } from "../context.ts";
import { type Scheduler, schedulerOf } from "../scheduler.ts";
import type { Work } from "../in_flight.ts";

/** A TCP port, or the path of a Unix socket. */
export type Port = number | string;

/** A runtime's server needs a few polls to hand over what it has received, as does its `fetch`. */
const POLLS_TO_DELIVER = 8;
/** The least that a runtime reads from a socket in one poll. */
const BYTES_PER_POLL = 65_536;

const MAY_BE_IN_PROCESS = /localhost|127\.|::1|0\.0\.0\.0/;

/** Tells the scheduler that bytes were sent to a socket of this process, or have come from one. */
export function noteLocalBytes(scheduler: Scheduler | undefined, count: number = 0): void {
  scheduler?.expectBytes(POLLS_TO_DELIVER + Math.floor(count / BYTES_PER_POLL));
}

/** The requests of one attempt to one port. They are only counted, since a server cannot tell them apart. */
export class PortTraffic {
  /** Whether this attempt started the server. */
  isLocal = false;
  readonly scheduler: Scheduler;
  #unanswered = 0;
  readonly #toServer = new Set<Work>();
  readonly #toClient = new Set<Work>();
  /** The work in `#toServer` that stands for a request which was suspended and then put back. */
  readonly #resumed = new WeakSet<Work>();

  constructor(scheduler: Scheduler) {
    this.scheduler = scheduler;
  }

  /** A client has sent a request. End the result when it has the answer, or has given up. */
  send(label: string): Pick<Work, "end"> {
    const work = this.scheduler.start(this.isLocal ? "local" : "external", label);
    let hasEnded = false;
    this.#unanswered++;
    this.#toServer.add(work);
    return {
      end: () => {
        if (hasEnded) return;
        hasEnded = true;
        this.#unanswered--;
        if (!endFirst(this.#toClient)) {
          const own = this.#toServer.has(work)
            ? work
            : [...this.#toServer].find((each) => this.#resumed.has(each));
          if (own && this.#toServer.delete(own)) own.end();
        }
        if (this.#toServer.size > this.#unanswered) endFirst(this.#toServer);
        if (this.isLocal) noteLocalBytes(this.scheduler);
      },
    };
  }

  /** A request has reached its handler. Call the result whenever that sends something. */
  receive(): (bytes?: number) => void {
    if (!this.isLocal) return () => {};
    let isAwaited = endFirst(this.#toServer);
    noteLocalBytes(this.scheduler);
    return (bytes) => {
      if (isAwaited && this.#toServer.size + this.#toClient.size < this.#unanswered) {
        this.#toClient.add(this.scheduler.start("local", "an answer from the test's own server"));
      }
      isAwaited = false;
      noteLocalBytes(this.scheduler, bytes);
    };
  }

  /** Takes one request out of flight, if there is one. Returns the function that puts it back. */
  suspendOne(): (() => void) | undefined {
    const [work] = this.#toServer;
    if (this.isLocal || !work || !MAY_BE_IN_PROCESS.test(work.label)) return undefined;
    endFirst(this.#toServer);
    return () => {
      if (this.#toServer.size >= this.#unanswered) return;
      const resumed = this.scheduler.start(work.kind, work.label);
      this.#toServer.add(resumed);
      this.#resumed.add(resumed);
    };
  }
}

function endFirst(works: Set<Work>): boolean {
  const [first] = works;
  first?.end();
  return works.delete(first);
}

const trafficByPort = new TestLocal<Map<Port, PortTraffic>>();

/** Undefined unless the context is that of a running attempt. */
export function trafficOn(port: Port, context = currentContext()): PortTraffic | undefined {
  const scheduler = schedulerOf(context);
  if (!scheduler) return undefined;
  const all = trafficByPort.get(context) ?? trafficByPort.set(context!, new Map());
  if (!all.has(port)) all.set(port, new PortTraffic(scheduler));
  return all.get(port);
}

/** Notes that the running attempt has started a server. */
export function noteLocalServer(port: Port | undefined): PortTraffic | undefined {
  const traffic = port === undefined ? undefined : trafficOn(port);
  if (traffic) traffic.isLocal = true;
  return traffic;
}

/**
 * Call this when code that the test did not start waits for one of its virtual timers or calls.
 * That is the handler of an older server in this process, so its request is not in flight until the
 * result is called.
 */
export function suspendRequestToHandler(context: TestContext): (() => void) | undefined {
  for (const traffic of trafficByPort.get(context)?.values() ?? []) {
    const resume = traffic.suspendOne();
    if (resume) return resume;
  }
}
