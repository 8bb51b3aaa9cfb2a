// What both pages share: the session, the sound, notices, and buttons that follow the profile.
import { byId, h, sentence } from "./dom.js";
import { Session } from "./session.js";
import { Sound } from "./sound.js";

const NOTICE_MS = 8000;

export const session = new Session(document.body.classList.contains("desk"));
export const sound = new Sound();

/** Gets a "notice" event for each, for a page that keeps a log. */
export const notices = new EventTarget();

/** One with buttons stays until it is answered. */
export function notify(text, kind = "info", ...buttons) {
  const notice = h(`li.notice.${kind}`, {}, h("span", {}, sentence(text)), ...buttons);
  notice.onclick = () => notice.remove();
  if (buttons.length === 0) setTimeout(() => notice.remove(), NOTICE_MS);
  const list = document.querySelector("dialog[open] .notices") ?? byId("notices");
  for (const old of [...list.children]) {
    if (old.textContent === notice.textContent) old.remove();
  }
  list.append(notice);
  while (list.children.length > 4) list.firstChild.remove();
  notices.dispatchEvent(new CustomEvent("notice", { detail: { text: sentence(text), kind } }));
}

/** Resolves to the result, or shows the refusal and resolves to undefined. */
export async function attempt(command, values, done) {
  try {
    const result = await session.ask(command, values);
    if (done) notify(done);
    return result;
  } catch (error) {
    notify(error.message, "bad");
    return undefined;
  }
}

/** Why the profile bars the control, or empty. Any one of the keys in data-needs is enough. */
export function barred(control) {
  const keys = control.dataset.needs?.split(" ") ?? [];
  const holds = (value) => value === true || value?.length > 0;
  return keys.length === 0 || keys.some((key) => holds(session.profile[key]))
    ? ""
    : `your profile does not allow this (${keys[0]})`;
}

/** A barred control keeps its focus and its click, so that it can say why. */
function followProfile(control) {
  const why = barred(control);
  control.ariaDisabled = String(why !== "");
  control.title = why && sentence(why);
}

export function needs(control, keys) {
  if (keys) control.dataset.needs = keys;
  followProfile(control);
  return control;
}

export function button(label, action, keys = "", style = "") {
  return needs(h(`button.${style}`, { type: "button", onclick: action }, label), keys);
}

session.watch(["profile"], () => document.querySelectorAll("[data-needs]").forEach(followProfile));

document.addEventListener(
  "click",
  (event) => {
    const control = event.target.closest("[data-needs]");
    if (control && barred(control)) {
      event.stopPropagation();
      event.preventDefault();
      notify(barred(control), "bad");
    }
  },
  true,
);
