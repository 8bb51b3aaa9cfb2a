const WAIT_MS = 25;
const MAX_CONCEALED = 5;

/** A jump this far is a new stream rather than loss or reordering. */
const MAX_JUMP = 100;

/** Puts one talker's packets in order. Only a gap delays them; a lost one is given as null. */
export class Reorder {
  #held = new Map();
  #next;
  #timer;

  constructor(deliver) {
    this.deliver = deliver;
  }

  push(sequence, payload) {
    if (this.#next === undefined || Math.abs(this.#distance(sequence)) > MAX_JUMP) {
      this.#held.clear();
      this.#next = sequence;
    }
    if (this.#distance(sequence) >= 0) this.#held.set(sequence, payload);
    this.#drain();
  }

  #distance(sequence) {
    return ((sequence - this.#next) << 16) >> 16;
  }

  #drain() {
    for (; this.#held.has(this.#next); this.#next = (this.#next + 1) & 0xffff) {
      this.deliver(this.#held.get(this.#next));
      this.#held.delete(this.#next);
    }
    if (this.#held.size === 0) this.close();
    else this.#timer ??= setTimeout(() => this.#giveUp(), WAIT_MS);
  }

  #giveUp() {
    this.#timer = undefined;
    const lost = Math.min(...[...this.#held.keys()].map((sequence) => this.#distance(sequence)));
    for (let n = 0; lost <= MAX_CONCEALED && n < lost; n++) this.deliver(null);
    this.#next = (this.#next + lost) & 0xffff;
    this.#drain();
  }

  close() {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}
