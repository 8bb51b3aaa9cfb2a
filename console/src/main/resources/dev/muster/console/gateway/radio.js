import { attempt, barred, notify, session, sound } from "./app.js";
import { byId, draw, h, setText } from "./dom.js";
import { showEmergencies } from "./emergencies.js";
import { isPrivate, start } from "./shell.js";
import { floorOf, onHold, spaceBar, talkButton } from "./talk.js";

/** As long as the button takes to fill, in radio.css. */
const GUARD_MS = 1000;
const LOCATION_INTERVAL_MS = 5000;
const RIGHTS = {
  alert: "allow-activate-emergency-alert",
  "emergency-call": "allow-emergency-group-call",
};

/** The group that this radio put into emergency, which it talks in without selecting it. */
let declared = null;

/** What the button is for: this radio's emergency, a private call, or else the selected group. */
function current() {
  const calls = session.calls.filter((call) => call.state === "active");
  const call =
    calls.find((one) => one.floor !== "listening" && one.kind !== "ambient-listening") ??
    calls.find(
      (one) => one.condition !== "normal" && (one.peer === declared || one.kind === "private"),
    ) ??
    calls.find((one) => one.kind === "private");
  if (call) return { call, name: session.nameOf(call.peer), target: { call: call.number } };
  // The users of a user regroup talk there without selecting it.
  const regroup = session.get("regroups")?.find((one) => one.groups.length === 0);
  const group = regroup?.id ?? session.get("selected");
  const id = group && session.callIdOf(group);
  return group
    ? { call: calls.find((one) => one.peer === id), name: session.nameOf(id), target: { group } }
    : {};
}

function target() {
  const { target } = current();
  if (!target) throw new Error("select a group first");
  return target;
}

function drawDisplay() {
  const { call, name, target } = current();
  const why = session.groups.find((group) => group.id === target?.group)?.cannotTalk;
  const [floor, status] = floorOf(call);
  const others = session.calls.filter(
    (one) => one.number !== call?.number && !isPrivate(one) && one.talkers.length > 0,
  );
  setText(byId("target"), name ?? "No group selected");
  setText(
    byId("floor"),
    floor === "idle" ? why || (name ? "Hold the button to talk" : "Select one below") : status,
  );
  setText(
    byId("also"),
    others.map((one) => `${session.talkersOf(one)} in ${session.nameOf(one.peer)}`).join(" · "),
  );
  Object.assign(byId("handset").dataset, { floor, condition: call?.condition ?? "normal" });
  byId("ptt").ariaDisabled = String(!name || Boolean(why));
}

function groupRow({ id, name, cannotListen, cannotTalk, affiliated, selected }) {
  const select = h(
    "button.select",
    {
      type: "button",
      ariaPressed: String(selected),
      onclick: () => attempt("select", { group: id }),
    },
    h("strong", {}, name),
    h("span.muted", {}, cannotTalk || (selected ? "Selected" : "")),
  );
  const listen = h(
    "button.switch",
    {
      type: "button",
      role: "switch",
      ariaChecked: String(affiliated),
      ariaLabel: `Listen to ${name}`,
    },
    "Listen",
  );
  listen.onclick = () => attempt(affiliated ? "deaffiliate" : "affiliate", { group: id });
  select.ariaDisabled = String(cannotTalk !== "");
  listen.ariaDisabled = String(cannotListen !== "" && !affiliated);
  return h("li.group", {}, select, listen);
}

function drawGroups() {
  const focused = [...byId("groups").querySelectorAll("button")].indexOf(document.activeElement);
  const groups = session.groups.map((group) => ({
    ...group,
    affiliated: session.affiliations.includes(group.id),
    selected: session.get("selected") === group.id,
  }));
  draw(byId("groups"), groups, () =>
    groups.length > 0 ? groups.map(groupRow) : [h("li.muted", {}, "Your profile has no groups.")],
  );
  byId("groups").querySelectorAll("button")[focused]?.focus();
  draw(byId("contacts"), session.profile["private-call-list"] ?? [], (all) =>
    all.map((one) => new Option(one["display-name"] ?? "", one.uri)),
  );
}

/** What the server has not answered yet. It is sent as soon as there is service. */
const owed = new Set();
const sending = new Set();

async function send(command) {
  sending.add(command);
  try {
    const result = await session.ask(command);
    if (command === "emergency-call") declared = result;
    owed.delete(command);
  } catch (error) {
    if (session.serving) {
      owed.delete(command);
      sound.play("denied");
      notify(
        `the ${command === "alert" ? "alert" : "emergency call"} failed: ${error.message}`,
        "bad",
      );
    }
  }
  sending.delete(command);
  byId("owed").hidden = owed.size === 0;
  drawDisplay();
}

function sendOwed() {
  if (session.phase === "signed-out") owed.clear();
  byId("owed").hidden = owed.size === 0 || session.serving;
  for (const command of owed) {
    if (session.serving && !sending.has(command)) send(command);
  }
}

function guardEmergency(control) {
  let timer = null;
  const raise = () => {
    timer = null;
    navigator.vibrate?.(200);
    for (const [command, right] of Object.entries(RIGHTS)) {
      if (session.profile[right]) owed.add(command);
    }
    sendOwed();
  };
  const down = () => {
    if (!barred(control)) timer = setTimeout(raise, GUARD_MS);
  };
  onHold(control, down, () => {
    if (timer !== null) notify("nothing was sent; hold the emergency button for a full second");
    clearTimeout(timer);
    timer = null;
  });
}

function shareLocation(control) {
  let watch = null;
  let latest = null;
  let reported = null;
  const report = () => {
    if (latest && latest !== reported && session.serving) {
      reported = latest;
      attempt("locate", { at: latest });
    }
  };
  const onPosition = ({ coords }) => {
    latest = `${coords.latitude.toFixed(6)},${coords.longitude.toFixed(6)}`;
    if (reported === null) report();
  };
  const follow = (on) => {
    navigator.geolocation.clearWatch(watch);
    latest = null;
    control.ariaChecked = String(on);
    sessionStorage.setItem("muster-location", on ? "on" : "");
    if (on)
      watch = navigator.geolocation.watchPosition(onPosition, onError, {
        enableHighAccuracy: true,
      });
  };
  const onError = (error) => {
    if (error.code === error.PERMISSION_DENIED) follow(false);
    notify(`there is no location: ${error.message}`, "bad");
  };
  control.onclick = () => follow(control.ariaChecked !== "true");
  follow(Boolean(sessionStorage.getItem("muster-location")));
  setInterval(report, LOCATION_INTERVAL_MS);
  session.on("phase", () => {
    reported = null;
    if (session.phase === "signed-out") follow(false);
    report();
  });
}

byId("dial").onsubmit = (event) => {
  event.preventDefault();
  const user = event.target.elements.callee.value.trim();
  if (event.submitter?.value === "call-back")
    attempt("call-back", { user }, `${user} is asked to call you`);
  else attempt("call", { user });
  event.target.elements.callee.blur();
};
talkButton(byId("ptt"), target);
spaceBar(target);
guardEmergency(byId("emergency"));
shareLocation(byId("location"));
showEmergencies(false);
session.on("ready", () => {
  const first = session.groups.find(
    (group) => session.affiliations.includes(group.id) && !group.cannotTalk,
  );
  if (first && !session.get("selected")) attempt("select", { group: first.id });
});
session.on("phase", sendOwed);
session.watch(["user"], sendOwed);
session.watch(["conditions"], () => {
  if (!session.get("conditions")?.[declared]) declared = null;
});
session.watch(["call/", "person/", "groups", "selected", "regroups"], drawDisplay);
session.watch(["groups", "affiliations", "selected", "profile"], drawGroups);
start();
