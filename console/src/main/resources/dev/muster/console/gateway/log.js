// What this desk has seen since it signed in, newest first. The server's history is the record.
import { notices, session } from "./app.js";
import { byId, clockTime, h, sentence, words } from "./dom.js";

/** Talk has a limit of its own, so that it pushes nothing graver out. */
const MAX_LINES = 300;

function log(text, kind = "info") {
  byId("log").prepend(
    h(`li.${kind}`, {}, h("time", {}, clockTime(Date.now())), h("span", {}, sentence(text))),
  );
  byId("log")
    .querySelectorAll(kind === "speech" ? ".speech" : "li:not(.speech)")
    [MAX_LINES]?.remove();
}

/** Logs what comes into a list and what leaves it. `list` gives [key, text on coming, text on leaving]. */
function follow(prefixes, kind, list) {
  let before = new Map();
  session.watch(prefixes, () => {
    if (session.phase !== "connected") return;
    const now = new Map(list().map(([key, ...texts]) => [key, texts]));
    for (const [key, [, left]] of before) {
      if (!now.has(key) && left) log(left);
    }
    for (const [key, [came]] of now) {
      if (!before.has(key)) log(came, kind);
    }
    before = now;
  });
}

const name = (id) => session.nameOf(id);

follow(["alerts"], "bad", () =>
  (session.get("alerts") ?? []).map(({ user, target }) => [
    `${user} ${target}`,
    `alert from ${name(user)} to ${name(target)}`,
    `the alert of ${name(user)} is over`,
  ]),
);
follow(["conditions"], "bad", () =>
  Object.entries(session.get("conditions") ?? {}).map(([group, condition]) => [
    `${group} ${condition}`,
    `${words(condition)} in ${name(group)}`,
    `the ${words(condition)} in ${name(group)} is over`,
  ]),
);
follow(["regroups"], "info", () =>
  (session.get("regroups") ?? []).map(({ id, name: title, groups }) => [
    id,
    `regroup ${title}: ${groups.map(name).join(", ")}`,
    `regroup ${title} is removed`,
  ]),
);
follow(["call/"], "speech", () =>
  session.calls.flatMap((call) =>
    [
      ...call.talkers.map(({ id }) => `${name(id)} talks`),
      ...(call.floor === "talking" ? ["you talk"] : []),
    ].map((who) => [
      `${call.number} ${who}`,
      `${who} in ${call.kind === "private" ? "a private call" : name(call.peer)}`,
    ]),
  ),
);
notices.addEventListener("notice", ({ detail }) => log(detail.text, detail.kind));

let phase = session.phase;

session.on("phase", () => {
  if (session.phase === "signed-out") byId("log").replaceChildren();
  else if (session.phase === "connected") log("connected");
  else if (phase === "connected") log(`disconnected: ${session.reason}`, "bad");
  phase = session.phase;
});
