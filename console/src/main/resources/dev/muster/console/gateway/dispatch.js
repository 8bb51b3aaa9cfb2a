import { attempt, button, notify, session } from "./app.js";
import { byId, draw, h } from "./dom.js";
import { showEmergencies } from "./emergencies.js";
import "./log.js";
import { showOnMap, visibleArea } from "./map.js";
import { showPerson } from "./person.js";
import { isPrivate, start } from "./shell.js";
import { floorOf, spaceBar, talkButton } from "./talk.js";
import { ticked } from "./tiles.js";

function drawRegroups() {
  const regroups = (session.get("regroups") ?? []).map((one) => ({
    ...one,
    parts: one.groups.map((id) => session.nameOf(id)),
  }));
  draw(byId("regroups"), regroups, () =>
    regroups.map(({ id, name, parts }) =>
      h(
        "li.card",
        {},
        h(
          "div.lines",
          {},
          h("strong", {}, `Regroup ${name}`),
          h("span.muted", {}, parts.join(", ")),
        ),
        button("Remove", () => attempt("remove-regroup", { group: id }), "allow-regroup"),
      ),
    ),
  );
}

/** Broadcasts, and any other call that has no tile. */
function drawOtherCalls() {
  const tiled = new Set(session.groups.map((group) => session.callIdOf(group.id)));
  const lines = session.calls
    .filter((call) => !isPrivate(call) && !tiled.has(call.peer))
    .map((call) => [
      call.kind === "broadcast" ? "Broadcast" : session.nameOf(call.peer),
      ...floorOf(call),
    ]);
  draw(byId("other-calls"), lines, () =>
    lines.map(([title, floor, status]) => {
      const card = h(
        "li.card",
        {},
        h("div.lines", {}, h("strong", {}, title), h("span.muted", {}, status)),
      );
      card.dataset.floor = floor;
      return card;
    }),
  );
}

byId("listen-all").onclick = async () => {
  for (const { id, cannotListen } of session.groups) {
    if (
      !cannotListen &&
      !session.affiliations.includes(id) &&
      !(await attempt("affiliate", { group: id }))
    )
      return;
  }
};
byId("find").onsubmit = (event) => {
  event.preventDefault();
  showPerson(byId("search").value.trim());
};
byId("regroup").onsubmit = async (event) => {
  event.preventDefault();
  const name = event.target.elements.title.value.trim().replaceAll(/\s+/g, "-");
  if (ticked().length < 2) notify("tick the groups to regroup first, two or more", "bad");
  else if (await attempt("regroup", { name, groups: ticked() })) event.target.reset();
};
talkButton(byId("broadcast"), () => {
  if (ticked().length === 0) throw new Error("tick the groups to broadcast to first");
  return { broadcast: ticked() };
});
talkButton(byId("broadcast-area"), () => ({ area: visibleArea() }));
spaceBar(() => {
  if (!session.get("selected"))
    throw new Error("the space bar talks in the selected group; use a tile's Talk first");
  return { group: session.get("selected") };
});
showEmergencies(true, showOnMap);
session.watch(["regroups", "groups"], drawRegroups);
session.watch(["call/", "groups", "regroups", "person/"], drawOtherCalls);
start();
