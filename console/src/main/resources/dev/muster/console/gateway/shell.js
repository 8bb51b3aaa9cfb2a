// Sign-in, the header, orders and private calls, which both pages have.
import { attempt, button, notify, session, sound } from "./app.js";
import { byId, draw, h, sentence, setText, words } from "./dom.js";
import { floorOf, talkButton } from "./talk.js";

const CONNECTIONS = {
  authorised: ["Connected", ""],
  reconnecting: ["Reconnecting", "the connection to the call server is lost"],
  disabled: ["Disabled", "you or this device are disabled for now; service returns by itself"],
  "no-active-profile": ["No profile", "you have no profile that can be used"],
};

export const isPrivate = (call) => call.kind === "private" || call.kind === "ambient-listening";

function drawConnection() {
  const inside = session.phase === "connected" || session.phase === "reconnecting";
  byId("sign-in").hidden = inside;
  byId("inside").hidden = !inside;
  byId("submit").disabled = session.phase === "signing-in";
  setText(byId("sign-in-problem"), inside || !session.reason ? "" : sentence(session.reason));
  const [label, why] =
    session.phase === "connected"
      ? (CONNECTIONS[session.get("user")?.connection] ?? CONNECTIONS.reconnecting)
      : ["Reconnecting", `${session.reason || "not connected"}; trying again`];
  setText(byId("connection"), label);
  document.body.classList.toggle("offline", why !== "");
  setText(byId("outage"), inside && why ? sentence(why) : "");
}

function drawUser() {
  const user = session.get("user");
  setText(byId("user"), user ? session.nameOf(user.id) : "");
  draw(byId("profile"), user?.profiles ?? [], (all) =>
    all.map(({ index, name }) => new Option(name || `Profile ${index}`, index)),
  );
  byId("profile").value = session.profile.index;
}

function drawSound() {
  const fault =
    sound.context && sound.silent ? "The browser has turned this page's sound off." : sound.fault;
  byId("sound").hidden = !fault;
  setText(byId("sound-problem"), fault);
}

function drawProtection() {
  const silent = session.calls.filter((call) => call.silence);
  setText(
    byId("silence"),
    silent
      .map((call) => sentence(`no audio from ${session.nameOf(call.peer)}: ${call.silence}`))
      .join(" "),
  );
  byId("protection").hidden = ![...session.groups, ...session.calls].some((one) => one.protected);
}

const cards = new Map();

/** A card stays for its call's life, since its talk button may be held. */
function privateCard({ number, kind }) {
  const card = {
    title: h("strong"),
    status: h("span.muted"),
    answer: button("Answer", () => attempt("answer", { call: number }), "", "good"),
    talk: talkButton(h("button.talk", { type: "button" }, "Talk"), () => ({ call: number })),
  };
  const end = button(
    kind === "private" ? "Hang up" : "Stop",
    () => attempt("hang-up", { call: number }),
    "",
    "danger",
  );
  card.element = h(
    "li.card.private",
    {},
    h("div.lines", {}, card.title, card.status),
    card.answer,
    card.talk,
    end,
  );
  byId("private-calls").append(card.element);
  return card;
}

function drawPrivateCalls() {
  const calls = session.calls.filter(isPrivate);
  for (const [number, card] of cards) {
    if (!calls.some((call) => call.number === number)) {
      card.element.remove();
      cards.delete(number);
    }
  }
  for (const call of calls) {
    if (!cards.has(call.number)) cards.set(call.number, privateCard(call));
    const card = cards.get(call.number);
    const [floor, status] = floorOf(call);
    const what =
      call.kind === "private"
        ? `${call.condition === "normal" ? "Private" : "Emergency"} call`
        : "Ambient listening";
    setText(card.title, `${what}: ${session.nameOf(call.peer)}`);
    setText(card.status, status);
    Object.assign(card.element.dataset, { floor, condition: call.condition });
    card.answer.hidden = call.state !== "ringing";
    card.talk.hidden = call.state !== "active" || call.kind !== "private";
  }
  sound.repeat(
    "ringing",
    calls.some((call) => call.state === "ringing"),
  );
}

function drawCallBacks() {
  const requests = (session.get("callBacks") ?? []).map((one) => ({
    ...one,
    name: session.nameOf(one.from),
  }));
  draw(byId("call-backs"), requests, (all) =>
    all.map(({ from, name, urgency }) =>
      h(
        "li.card",
        {},
        h(
          "div.lines",
          {},
          h("strong", {}, `${name} asks for a call`),
          h("span.muted", {}, `Urgency: ${urgency}`),
        ),
        button("Call back", () => attempt("call", { user: from }), "allow-private-call", "good"),
      ),
    ),
  );
}

function onOrder({ kind, from, join, leave }) {
  const names = (groups) => groups.map((group) => session.nameOf(group)).join(", ");
  const moves = [
    join.length > 0 && `into ${names(join)}`,
    leave.length > 0 && `out of ${names(leave)}`,
  ]
    .filter(Boolean)
    .join(" and ");
  const who = session.nameOf(from);
  const follow = async () => {
    for (const group of leave) await attempt("deaffiliate", { group });
    for (const group of join) await attempt("affiliate", { group });
  };
  sound.play("notice");
  if (kind === "affiliations-recommended") {
    notify(
      `${who} recommends that you move ${moves}`,
      "info",
      button("Follow", follow, "", "good"),
      button("Ignore"),
    );
  } else {
    notify(
      kind === "group-selected"
        ? `${who} selected ${names(join)} for you`
        : `${who} moved you ${moves}`,
      "info",
      button("OK"),
    );
  }
}

byId("sign-in").onsubmit = (event) => {
  event.preventDefault();
  const { username, password } = event.target.elements;
  sound.start(session.link);
  session.signIn(username.value, password.value);
  password.value = "";
};
byId("sign-out").onclick = () => session.signOut();
byId("sound-retry").onclick = () => sound.start(session.link);
byId("profile").onchange = (event) =>
  attempt("profile", { index: Number(event.target.value) }).then(drawUser);
sound.addEventListener("change", drawSound);
session.on("phase", () => {
  drawConnection();
  if (session.phase === "signed-out") {
    sound.closeMicrophone();
    byId("notices").replaceChildren();
    // Only an ended sign-in is likely to be followed by the same user.
    if (!session.reason) for (const form of document.forms) form.reset();
  }
});
session.on("order", onOrder);
session.on("fault", ({ fault }) => notify(`your speech is not being sent: ${fault}`, "bad"));
session.on("not-restored", ({ reason }) => notify(`not as before: ${reason}`, "bad"));
session.on("call-ended", (call) => {
  if (isPrivate(call))
    notify(
      `${words(call.kind).replace("private", "the call")} with ${session.nameOf(call.peer)} ended: ${call.reason}`,
    );
  else if (call.keyless)
    notify(`no audio from ${session.nameOf(call.peer)}: ${call.reason}`, "bad");
});
session.watch(["user"], drawConnection);
session.watch(["user", "profile", "person/"], drawUser);
session.watch(["call/", "person/"], drawPrivateCalls);
session.watch(["groups", "call/", "person/"], drawProtection);
session.watch(["callBacks", "person/"], drawCallBacks);

/** Call it once the page watches all that it shows. */
export function start() {
  if (session.resume()) sound.start(session.link);
  drawConnection();
}
