// The worker that holds the socket and the codecs, so that a busy page never delays speech.
import { Decoder, Encoder, hasOpus } from "./codecs.js";
import { Reorder } from "./reorder.js";

const SILENCE_MS = 7000;
const FORGOTTEN_MS = 3000;
const MAX_STREAMS = 128;

/** More than this waiting to be sent would only arrive late. */
const MAX_UNSENT_BYTES = 8000;

const streams = new Map();
let socket;
let watchdog;
let sound;
let encoder;

self.onmessage = ({ data }) => {
  if (data.hello) connect(data.hello);
  if (data.command) send(JSON.stringify(data.command));
  if (data.sound) {
    sound = data.sound;
    sound.port.onmessage = (event) => encoder?.push(event.data);
  }
};

async function connect(hello) {
  const opus = await hasOpus();
  socket = new WebSocket(new URL("/radio/socket", location.href.replace("http", "ws")));
  socket.binaryType = "arraybuffer";
  socket.onopen = () => send(JSON.stringify({ opus, ...hello }));
  socket.onmessage = ({ data }) =>
    typeof data === "string" ? onText(JSON.parse(data)) : onSpeech(data);
  socket.onclose = () => end({ reason: "the server cannot be reached", retry: true });
  expectMore();
}

function send(message) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(message);
}

function expectMore() {
  clearTimeout(watchdog);
  watchdog = setTimeout(
    () => end({ reason: "the server does not answer", retry: true }),
    SILENCE_MS,
  );
}

function end(why) {
  clearTimeout(watchdog);
  socket.onclose = null;
  socket.onmessage = null;
  socket.close();
  capture(null);
  postMessage({ end: why });
}

let answeredAt = 0;

function onText(message) {
  if (message.end) return end(message.end);
  expectMore();
  if (performance.now() - answeredAt > 1000) {
    answeredAt = performance.now();
    send("{}");
  }
  if (message.state) {
    if ("capture" in message.state) capture(message.state.capture);
    postMessage(message);
  }
}

function capture(wanted) {
  encoder?.close();
  encoder = null;
  if (wanted && sound) {
    const onPayload = (payload) => {
      if (socket.bufferedAmount < MAX_UNSENT_BYTES) send(Uint8Array.of(wanted.id, ...payload));
    };
    encoder = new Encoder(wanted.type, sound.rate, onPayload, (error) =>
      postMessage({ fault: error.message }),
    );
  }
  sound?.port.postMessage({ capturing: encoder !== null });
}

/** The layout is drawn in Voice.java. */
function onSpeech(frame) {
  const header = new DataView(frame);
  const call = header.getUint16(1);
  const key = `${call} ${header.getUint32(3)}`;
  if (sound && !streams.has(key) && streams.size < MAX_STREAMS) {
    const play = (samples) => sound.port.postMessage({ key, call, samples }, [samples.buffer]);
    const decoder = new Decoder(header.getUint8(0), sound.rate, play);
    streams.set(key, { decoder, order: new Reorder((payload) => decoder.push(payload)) });
  }
  const stream = streams.get(key);
  if (stream) {
    stream.heardAt = performance.now();
    stream.order.push(header.getUint16(7), new Uint8Array(frame, 9));
  }
}

setInterval(() => {
  for (const [key, stream] of streams) {
    if (performance.now() - stream.heardAt > FORGOTTEN_MS) {
      stream.order.close();
      stream.decoder.close();
      streams.delete(key);
    }
  }
}, 1000);
