// On the audio thread: takes the microphone's samples, and mixes every talker of every call.
const MS = sampleRate / 1000;
const FIRST_DELAY = 30 * MS;
const LONGEST_DELAY = 200 * MS;

/** A gap shorter than this is the network's, and not the end of a talk burst. */
const STUTTER = 150 * MS;

/** A stall must not leave a lasting delay. */
const MOST_EXTRA = 200 * MS;

/** One talker's samples. It plays them late, and later still each time it has run dry. */
class JitterBuffer {
  chunks = [];
  queued = 0;
  played = 0;
  delay = FIRST_DELAY;
  waited = 0;
  idle = 0;

  add(samples) {
    if (this.idle > 0 && this.idle < STUTTER)
      this.delay = Math.min(this.delay + 20 * MS, LONGEST_DELAY);
    this.idle = 0;
    this.chunks.push(samples);
    this.queued += samples.length;
    if (this.queued > this.delay + MOST_EXTRA) {
      while (this.queued > this.delay && this.chunks.length > 1) this.#drop();
    }
  }

  #drop() {
    this.queued -= this.chunks.shift().length;
    this.played = 0;
  }

  mixInto(output, gain) {
    if (this.chunks.length === 0) {
      this.idle += output.length;
      this.waited = 0;
    } else if (this.waited < this.delay) {
      this.waited += output.length;
    } else {
      for (let i = 0; i < output.length && this.chunks.length > 0; i++) {
        output[i] += gain * (this.chunks[0][this.played++] ?? 0);
        if (this.played >= this.chunks[0].length) this.#drop();
      }
    }
  }
}

class Sound extends AudioWorkletProcessor {
  streams = new Map();
  gains = {};
  capturing = false;

  constructor() {
    super();
    this.port.onmessage = ({ data }) => {
      this.gains = data.gains ?? this.gains;
      if (data.link) {
        this.link = data.link;
        this.link.onmessage = (event) => this.onLink(event.data);
      }
    };
  }

  onLink({ capturing, key, call, samples }) {
    this.capturing = capturing ?? this.capturing;
    if (samples) {
      if (!this.streams.has(key)) this.streams.set(key, { call, buffer: new JitterBuffer() });
      this.streams.get(key).buffer.add(samples);
    }
  }

  process([[input]], [[output]]) {
    if (this.capturing && input) this.link.postMessage(input.slice());
    for (const [key, { call, buffer }] of this.streams) {
      buffer.mixInto(output, this.gains[call] ?? 1);
      if (buffer.idle > 5000 * MS) this.streams.delete(key);
    }
    return true;
  }
}

registerProcessor("sound", Sound);
