// A tile for each group. It stays for as long as the group does, since its button may be held.
import { attempt, button, session, sound } from "./app.js";
import { byId, draw, h, setText, words } from "./dom.js";
import { showPerson } from "./person.js";
import { floorOf, talkButton } from "./talk.js";

const MEMBERS_SHOWN = 12;
const tiles = new Map();
let calls = new Map();

const callOf = (id) => calls.get(session.callIdOf(id));

export const ticked = () => [...tiles].filter(([, tile]) => tile.tick.checked).map(([id]) => id);

function create(id) {
  const tile = {
    tick: h("input", { type: "checkbox" }),
    name: h("span"),
    badge: h("span.badge"),
    status: h("p.status"),
    members: h("ul.members"),
    revoke: button(
      "Revoke",
      () =>
        attempt(
          "revoke",
          { call: callOf(id)?.number },
          `the floor of ${session.nameOf(id)} is revoked`,
        ),
      "allow-revoke-transmit",
    ),
    listen: h("button.switch", { type: "button", role: "switch" }, "Listen"),
    volume: h("input", { type: "range", min: 0, max: 1, step: 0.05, value: 1, oninput: setGains }),
    talk: talkButton(h("button.talk", { type: "button" }, "Talk"), () => ({ group: id })),
  };
  tile.listen.onclick = () =>
    attempt(session.affiliations.includes(id) ? "deaffiliate" : "affiliate", { group: id });
  tile.element = h(
    "li.tile",
    {},
    h("header", {}, h("label", {}, tile.tick, tile.name), tile.badge),
    h("div.floor", {}, tile.status, tile.revoke),
    tile.members,
    h("footer", {}, tile.listen, tile.volume, tile.talk),
  );
  tile.element.dataset.group = id;
  return tile;
}

/** An emergency is heard in full, whatever the volume. */
function setGains() {
  const gains = {};
  for (const [id, tile] of tiles) {
    const call = callOf(id);
    if (call?.condition === "normal")
      gains[call.number] = Math.max(gains[call.number] ?? 0, tile.volume.value ** 2);
  }
  sound.setGains(gains);
}

function drawFloor(group) {
  const tile = tiles.get(group.id);
  const call = callOf(group.id);
  const callId = session.callIdOf(group.id);
  const affiliated = session.affiliations.includes(group.id);
  const [floor, status] = floorOf(call);
  const condition = session.get("conditions")?.[callId] ?? call?.condition ?? "normal";
  const selected = session.get("selected") === group.id;
  const labels = [
    condition !== "normal" && words(condition),
    callId !== group.id && `in ${session.nameOf(callId)}`,
    selected && "selected",
  ];
  setText(
    tile.status,
    group.cannotListen || (affiliated || call ? status : "Not listening: no calls or alerts"),
  );
  setText(tile.badge, labels.filter(Boolean).join(" · "));
  for (const [key, value] of Object.entries({ floor, condition, selected: String(selected) })) {
    if (tile.element.dataset[key] !== value) tile.element.dataset[key] = value;
  }
  if (tile.listen.ariaChecked !== String(affiliated)) tile.listen.ariaChecked = String(affiliated);
  if (tile.revoke.hidden === call?.talkers.length > 0) tile.revoke.hidden = !tile.revoke.hidden;
}

function drawMembers(id) {
  const tile = tiles.get(id);
  const roster = session.get(`roster/${id}`);
  const search = byId("search").value.trim().toLowerCase();
  const all = (roster?.members ?? [])
    .filter((user) => user !== session.get("user")?.id)
    .map((user) => ({
      user,
      name: session.nameOf(user),
      home: session.get(`person/${user}`)?.home,
    }))
    .sort((a, b) => Boolean(b.home) - Boolean(a.home) || a.name.localeCompare(b.name));
  const whole = tile.name.textContent.toLowerCase().includes(search);
  const found = whole
    ? all
    : all.filter(({ user, name }) => `${name} ${user}`.toLowerCase().includes(search));
  const shown = tile.expanded ? found : found.slice(0, MEMBERS_SHOWN);
  const note = roster?.refusal
    ? `Not listed: ${roster.refusal}`
    : roster && all.length === 0 && "Nobody else is affiliated";
  const expand = () => {
    tile.expanded = true;
    drawMembers(id);
  };
  tile.element.classList.toggle("filtered", !whole && found.length === 0);
  draw(tile.members, [shown, found.length, note], () =>
    [
      ...shown.map(({ user, name, home }) =>
        h(
          "li",
          {},
          h(
            "button.chip",
            { type: "button", onclick: () => showPerson(user, id) },
            name,
            home && h("span.visitor", {}, home),
          ),
        ),
      ),
      found.length > shown.length &&
        h("li", {}, button(`${found.length - shown.length} more`, expand, "", "chip.more")),
      note && h("li.muted", {}, note),
    ].filter(Boolean),
  );
}

function drawGroups() {
  const { groups } = session;
  for (const [id, tile] of tiles) {
    if (!groups.some((group) => group.id === id)) {
      tile.element.remove();
      tiles.delete(id);
    }
  }
  groups.forEach((group, position) => {
    if (!tiles.has(group.id)) tiles.set(group.id, create(group.id));
    const tile = tiles.get(group.id);
    setText(tile.name, group.name);
    tile.listen.ariaLabel = `Listen to ${group.name}`;
    tile.volume.ariaLabel = `Volume of ${group.name}`;
    Object.assign(tile.talk, {
      ariaLabel: `Talk in ${group.name}`,
      ariaDisabled: String(group.cannotTalk !== ""),
      title: group.cannotTalk,
    });
    const there = byId("tiles").children[position];
    if (there !== tile.element) byId("tiles").insertBefore(tile.element, there ?? null);
  });
  byId("no-groups").hidden = groups.length > 0;
}

function drawFloors() {
  calls = new Map(session.calls.map((call) => [call.peer, call]));
  session.groups.forEach(drawFloor);
  setGains();
}

const drawAllMembers = () => [...tiles.keys()].forEach(drawMembers);

session.watch(["groups"], drawGroups);
session.watch(
  ["groups", "call/", "affiliations", "selected", "conditions", "regroups", "person/"],
  drawFloors,
);
session.on("state", (keys) => {
  if (keys.some((key) => key === "groups" || key.startsWith("person/"))) drawAllMembers();
  else [...tiles.keys()].filter((id) => keys.includes(`roster/${id}`)).forEach(drawMembers);
});
byId("search").addEventListener("input", drawAllMembers);
