// The connections to a private key holder, which has no socket: many over one carrier that keeps messages in order.
import { EventEmitter } from "node:events";
import type { Link } from "./channel.ts";

export interface Packet {
  link: number;
  /** Without any, the link is closed. */
  bytes?: Uint8Array;
}

export class Links {
  readonly #send: (packet: Packet) => void;
  readonly #accept: ((link: Link) => void) | undefined;
  readonly #open = new Map<number, EventEmitter>();
  #last = 0;
  #hasEnded = false;

  /** One end opens links, and the other is given them through `accept`. */
  constructor(send: (packet: Packet) => void, accept?: (link: Link) => void) {
    this.#send = send;
    this.#accept = accept;
  }

  open(): Link {
    const link = this.#add(this.#last + 1);
    link.write(new Uint8Array());
    if (this.#hasEnded) queueMicrotask(() => this.end());
    return link;
  }

  #add(link: number): Link {
    const events = new EventEmitter();
    this.#last = link;
    this.#open.set(link, events);
    return {
      on: (event, listener) => events.on(event, listener),
      write: (bytes) => this.#send({ link, bytes }),
      destroy: () => {
        this.#send({ link });
        this.receive({ link });
      },
    };
  }

  receive({ link, bytes }: Packet): void {
    if (link > this.#last) this.#accept?.(this.#add(link));
    const events = this.#open.get(link);
    if (!bytes) {
      this.#open.delete(link);
      events?.emit("close");
    } else if (bytes.length > 0) events?.emit("data", Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  }

  /** The carrier has gone. */
  end(): void {
    this.#hasEnded = true;
    for (const link of this.#open.keys()) this.receive({ link });
  }
}
