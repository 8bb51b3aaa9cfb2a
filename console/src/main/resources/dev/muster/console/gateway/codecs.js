// Between samples at the sound card's rate and RTP payloads. A codec is known by its payload type.
import { compress, expand } from "./g711.js";
import { Resampler } from "./resampler.js";

const OPUS = 111;
const PCMA = 8;
const FRAME_US = 20000;
const ENCODING = {
  codec: "opus",
  sampleRate: 16000,
  numberOfChannels: 1,
  bitrate: 24000,
  opus: { frameDuration: FRAME_US, application: "voip", complexity: 5 },
};
const DECODING = { codec: "opus", sampleRate: 48000, numberOfChannels: 1 };

/** Half a second. A decoder that is further behind drops packets. */
const MAX_UNDECODED = 25;

export async function hasOpus() {
  try {
    const answers = [
      await AudioEncoder.isConfigSupported(ENCODING),
      await AudioDecoder.isConfigSupported(DECODING),
    ];
    return answers.every((answer) => answer.supported);
  } catch {
    return false;
  }
}

function close(codec) {
  if (codec?.state === "configured") codec.close();
}

export class Encoder {
  #filled = 0;
  #frames = 0;

  constructor(type, rate, onPayload, onError) {
    const codecRate = type === OPUS ? ENCODING.sampleRate : 8000;
    Object.assign(this, { type, onPayload });
    this.resampler = new Resampler(rate, codecRate);
    this.frame = new Float32Array((codecRate * FRAME_US) / 1e6);
    if (type === OPUS) {
      const output = (chunk) => {
        const payload = new Uint8Array(chunk.byteLength);
        chunk.copyTo(payload);
        onPayload(payload);
      };
      this.opus = new AudioEncoder({ output, error: onError });
      this.opus.configure(ENCODING);
    }
  }

  push(samples) {
    for (const sample of this.resampler.push(samples)) {
      this.frame[this.#filled++] = sample;
      if (this.#filled === this.frame.length) {
        this.#filled = 0;
        this.#encode();
      }
    }
  }

  #encode() {
    if (!this.opus) {
      this.onPayload(compress(this.frame, this.type === PCMA));
    } else if (this.opus.state === "configured") {
      const data = new AudioData({
        format: "f32",
        sampleRate: ENCODING.sampleRate,
        numberOfChannels: 1,
        numberOfFrames: this.frame.length,
        timestamp: this.#frames++ * FRAME_US,
        data: this.frame,
      });
      this.opus.encode(data);
      data.close();
    }
  }

  close() {
    close(this.opus);
  }
}

export class Decoder {
  #frames = 0;

  constructor(type, rate, onSamples) {
    Object.assign(this, { type, rate, onSamples });
  }

  /** Null stands for a lost packet. */
  push(payload) {
    if (!payload?.length) {
      this.onSamples(new Float32Array((this.rate * FRAME_US) / 1e6));
    } else if (this.type !== OPUS) {
      this.#output(expand(payload, this.type === PCMA), 8000);
    } else if (this.#opus().decodeQueueSize < MAX_UNDECODED) {
      this.opus.decode(
        new EncodedAudioChunk({ type: "key", timestamp: this.#frames++ * FRAME_US, data: payload }),
      );
    }
  }

  /** A damaged packet closes the decoder, and the next gets a new one. */
  #opus() {
    if (this.opus?.state !== "configured") {
      const output = (data) => {
        const samples = new Float32Array(data.numberOfFrames);
        data.copyTo(samples, { planeIndex: 0, format: "f32-planar" });
        this.#output(samples, data.sampleRate);
        data.close();
      };
      this.opus = new AudioDecoder({ output, error: () => this.push(null) });
      this.opus.configure(DECODING);
    }
    return this.opus;
  }

  #output(samples, rate) {
    this.resampler ??= new Resampler(rate, this.rate);
    this.onSamples(this.resampler.push(samples));
  }

  close() {
    close(this.opus);
  }
}
