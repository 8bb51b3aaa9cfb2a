// The sound card: microphone, loudspeaker and tones.
const TONES = {
  granted: [
    [880, 0.04],
    [1320, 0.06],
  ],
  denied: [
    [300, 0.15],
    [0, 0.05],
    [300, 0.15],
  ],
  notice: [[660, 0.1]],
  ringing: [
    [620, 0.25],
    [0, 0.08],
    [620, 0.25],
  ],
  alarm: [
    [960, 0.25],
    [720, 0.25],
    [960, 0.25],
    [720, 0.25],
  ],
};
const REASONS = {
  NotAllowedError: "the browser was not allowed to use it",
  NotFoundError: "there is none",
  NotReadableError: "another program is using it",
};

export class Sound extends EventTarget {
  /** Why this page cannot talk, or empty. */
  fault = "The microphone is not open yet.";
  #repeating = new Map();

  /** Call it from a click, or the browser keeps the page silent. Listening needs no microphone. */
  async start(link) {
    if (!isSecureContext) return this.#report("A browser gives no sound to a page without HTTPS.");
    this.started ??= this.#build(link);
    this.context.resume();
    await this.started;
    if (this.fault) await this.#openMicrophone();
  }

  get silent() {
    return this.context?.state !== "running";
  }

  async #build(link) {
    this.context = new AudioContext({ latencyHint: "interactive" });
    this.context.onstatechange = () => this.#report(this.fault);
    await this.context.audioWorklet.addModule(new URL("worklet.js", import.meta.url));
    this.node = new AudioWorkletNode(this.context, "sound", {
      channelCount: 1,
      channelCountMode: "explicit",
      outputChannelCount: [1],
    });
    this.node.connect(this.context.destination);
    const { port1, port2 } = new MessageChannel();
    this.node.port.postMessage({ link: port1, gains: this.gains }, [port1]);
    link.postMessage({ sound: { port: port2, rate: this.context.sampleRate } }, [port2]);
  }

  async #openMicrophone() {
    try {
      const stream = await navigator.mediaDevices.getUserMedia({ audio: { channelCount: 1 } });
      this.closeMicrophone();
      this.source = this.context.createMediaStreamSource(stream);
      this.source.connect(this.node);
      stream.getAudioTracks()[0].onended = () =>
        this.#report("The microphone is gone. You can still listen.");
      this.#report("");
    } catch (error) {
      this.#report(`No microphone: ${REASONS[error.name] ?? error.message}. You can still listen.`);
    }
  }

  closeMicrophone() {
    for (const track of this.source?.mediaStream.getTracks() ?? []) track.stop();
    this.source?.disconnect();
    this.source = null;
    this.fault = "The microphone is not open yet.";
  }

  #report(fault) {
    this.fault = fault;
    this.dispatchEvent(new Event("change"));
  }

  /** By call number. A call that is left out plays in full. */
  setGains(gains) {
    this.gains = gains;
    this.node?.port.postMessage({ gains });
  }

  play(name) {
    if (this.silent) return;
    const { context } = this;
    let time = context.currentTime;
    for (const [frequency, seconds] of TONES[name]) {
      const oscillator = new OscillatorNode(context, { frequency });
      oscillator
        .connect(new GainNode(context, { gain: name === "alarm" ? 0.25 : 0.12 }))
        .connect(context.destination);
      oscillator.start(time);
      time += seconds;
      oscillator.stop(time);
    }
  }

  repeat(name, on) {
    if (on && !this.#repeating.has(name)) {
      this.play(name);
      this.#repeating.set(
        name,
        setInterval(() => this.play(name), 3000),
      );
    } else if (!on) {
      clearInterval(this.#repeating.get(name));
      this.#repeating.delete(name);
    }
  }
}
