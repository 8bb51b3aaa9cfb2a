const PHASES = 128;

/** Changes the sample rate of a stream, with a windowed sinc. */
export class Resampler {
  #position = 0;

  constructor(from, to) {
    this.step = from / to;
    const width = Math.max(1, this.step);
    this.taps = 2 * Math.ceil(8 * width);
    this.held = new Float32Array(this.taps);
    this.weights = Float32Array.from({ length: PHASES * this.taps }, (_, n) => {
      const t = (n % this.taps) - this.taps / 2 + 1 - Math.floor(n / this.taps) / PHASES;
      const cutOff = 0.45 / width;
      const sinc = t === 0 ? 2 * cutOff : Math.sin(2 * Math.PI * cutOff * t) / (Math.PI * t);
      return sinc * (0.54 + 0.46 * Math.cos((2 * Math.PI * t) / this.taps));
    });
  }

  push(samples) {
    if (this.step === 1) return samples;
    const { taps, weights } = this;
    const input = new Float32Array(taps + samples.length);
    input.set(this.held);
    input.set(samples, taps);
    const output = new Float32Array(
      Math.max(0, Math.ceil((samples.length - this.#position) / this.step)),
    );
    for (let n = 0; n < output.length; n++, this.#position += this.step) {
      const first = Math.floor(this.#position);
      const phase = Math.floor((this.#position - first) * PHASES) * taps;
      let sum = 0;
      for (let i = 0; i < taps; i++) sum += input[first + i] * weights[phase + i];
      output[n] = sum;
    }
    this.#position = Math.max(0, this.#position - samples.length);
    this.held = input.slice(-taps);
    return output;
  }
}
