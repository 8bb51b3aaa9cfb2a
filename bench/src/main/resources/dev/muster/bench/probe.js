// Runs in a page. It stands in for the microphone, and taps the loudspeaker.
const WARM_UP = 5;
const now = () => performance.timeOrigin + performance.now();
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const find = (selector) => document.querySelector(selector);
const air = new BroadcastChannel("probe");
const room = new AudioContext({ latencyHint: "interactive" });
const voice = new GainNode(room, { gain: 0 });

/** The time at which the page comes to show it. */
function shows(condition) {
  return new Promise((resolve) => {
    const check = () => {
      if (condition()) {
        observer.disconnect();
        resolve(now());
      }
    };
    const observer = new MutationObserver(check);
    observer.observe(document.body, { subtree: true, attributes: true, childList: true });
    check();
  });
}

/** Holds a button, does something once it has the floor, and returns how long the grant took. */
async function press(button, frame, meanwhile) {
  const start = now();
  button.dispatchEvent(new KeyboardEvent("keydown", { key: " " }));
  const granted = await shows(() => frame.dataset.floor === "talking");
  await meanwhile();
  button.dispatchEvent(new KeyboardEvent("keyup", { key: " " }));
  await shows(() => frame.dataset.floor === "idle");
  await pause(250);
  return granted - start;
}

window.probe = {
  async signIn(user, password) {
    const microphone = new MediaStreamAudioDestinationNode(room);
    const tone = new OscillatorNode(room, { frequency: 500 });
    tone.connect(voice).connect(microphone);
    tone.start();
    navigator.mediaDevices.getUserMedia = async () => microphone.stream;
    await shows(() => !find("#sign-in").hidden);
    find("[name=username]").value = user;
    find("[name=password]").value = password;
    find("#submit").click();
    await shows(() => find("#connection").textContent === "Connected");
  },

  async join(group) {
    const { session, sound } = await import("/radio/assets/app.js");
    await session.ask("select", { group });
    await sound.started;
    const ear = new AnalyserNode(sound.context, { fftSize: 512 });
    const samples = new Float32Array(ear.fftSize);
    sound.node.connect(ear);
    air.onmessage = async ({ data }) => {
      while (data === "listen") {
        ear.getFloatTimeDomainData(samples);
        if (samples.some((sample) => sample > 0.1)) return air.postMessage(now());
        await pause(2);
      }
    };
  },

  async talk(count) {
    const times = { grants: [], delays: [] };
    const speak = async () => {
      air.postMessage("listen");
      await pause(150 + 20 * Math.random());
      const heard = new Promise((resolve) =>
        air.addEventListener("message", resolve, { once: true }),
      );
      const spoken = now();
      voice.gain.value = 0.4;
      times.delays.push((await heard).data - spoken);
      voice.gain.value = 0;
    };
    for (let n = -WARM_UP; n < count; n++)
      times.grants.push(await press(find("#ptt"), find("#handset"), speak));
    return { grants: times.grants.slice(WARM_UP), delays: times.delays.slice(WARM_UP) };
  },

  async deskShows(calls, users) {
    const { session } = await import("/radio/assets/app.js");
    const named = () => [...session.state.keys()].filter((key) => key.startsWith("person/")).length;
    while (session.calls.length < calls || named() < users) await pause(20);
  },

  async work(group, count) {
    const tile = find(`[data-group="${group}"]`);
    const times = { grants: [], keystrokes: [] };
    for (let n = -WARM_UP; n < count; n++) {
      times.grants.push(await press(tile.querySelector(".talk"), tile, () => pause(100)));
      const start = now();
      find("#search").value = ["user0004", "user00041", "user0004", "user000", ""].at(n % 5);
      find("#search").dispatchEvent(new Event("input"));
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      times.keystrokes.push(now() - start);
      await pause(150);
    }
    return { grants: times.grants.slice(WARM_UP), keystrokes: times.keystrokes.slice(WARM_UP) };
  },
};
