// Push to talk, by touch, mouse and keyboard.
import { barred, notify, session, sound } from "./app.js";

/** The last syllable is still on its way through the sound card and the encoder. */
const TAIL_MS = 80;

let held = null;
let tail = null;

/** Whatever happens to the pointer, the key or the window, `up` follows each `down`. */
export function onHold(control, down, up) {
  let holding = false;
  const change = (next) => {
    if (holding !== next) {
      holding = next;
      control.classList.toggle("held", next);
      (next ? down : up)();
    }
  };
  control.addEventListener("pointerdown", (event) => {
    if (event.button === 0) {
      control.setPointerCapture(event.pointerId);
      change(true);
    }
  });
  for (const type of ["pointerup", "pointercancel", "blur"])
    control.addEventListener(type, () => change(false));
  for (const type of ["keydown", "keyup"]) {
    control.addEventListener(type, (event) => {
      if (event.key === " " || event.key === "Enter") {
        event.preventDefault();
        event.stopPropagation();
        if (!event.repeat) change(type === "keydown");
      }
    });
  }
  control.addEventListener("contextmenu", (event) => event.preventDefault());
}

/** `target` gives what the press is about, or throws why there is nothing. */
async function press(target) {
  if (held) return;
  finish();
  const own = {};
  held = own;
  try {
    if (sound.fault) throw new Error(sound.fault);
    await session.ask("press", target());
  } catch (error) {
    sound.play("denied");
    notify(error.message, "bad");
  } finally {
    if (held === own) held = null;
  }
}

function release() {
  if (held) {
    held = null;
    tail = setTimeout(finish, TAIL_MS);
  }
}

function finish() {
  if (tail !== null) {
    clearTimeout(tail);
    tail = null;
    session.release();
  }
}

export function talkButton(control, target) {
  onHold(control, () => barred(control) || press(target), release);
  return control;
}

/** Outside fields and dialogs, the space bar does nothing else. */
export function spaceBar(target) {
  for (const type of ["keydown", "keyup"]) {
    addEventListener(type, (event) => {
      if (event.key !== " ") return;
      if (type === "keyup") release();
      if (
        session.phase !== "signed-out" &&
        !event.target.closest("input:not([type=range]), select, dialog")
      ) {
        event.preventDefault();
        if (type === "keydown" && !event.repeat) press(target);
      }
    });
  }
}

function releaseNow() {
  release();
  finish();
}

addEventListener("blur", releaseNow);
document.addEventListener("visibilitychange", releaseNow);

let talking = false;

session.watch(["call/"], () => {
  const was = talking;
  talking = session.calls.some((call) => call.floor === "talking");
  if (talking && !was) sound.play("granted");
});

/** A class name and a line of text. */
export function floorOf(call) {
  if (!call) return ["idle", "No call"];
  if (call.state !== "active")
    return ["waiting", call.state === "ringing" ? "Ringing" : "Calling…"];
  const others = session.talkersOf(call);
  if (call.floor === "talking") return ["talking", "You are talking"];
  if (call.floor === "queued")
    return ["waiting", `Queued, position ${call.queuePosition}${others && `, after ${others}`}`];
  if (call.floor === "requesting") return ["waiting", "Asking for the floor…"];
  return others ? ["hearing", others] : ["idle", "Floor is free"];
}
