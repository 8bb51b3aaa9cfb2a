// The dialog with a dispatcher's powers over one user.
import { attempt, barred, button, needs, notify, session } from "./app.js";
import { byId, h, setText, words } from "./dom.js";

const dialog = byId("person");

/** Asks once more before something that is hard to take back. */
function guarded(label, action, right) {
  const control = button(
    label,
    () => {
      if (control.dataset.armed) action();
      control.dataset.armed = "true";
      control.textContent = `Confirm: ${label.toLowerCase()}`;
    },
    right,
    "danger",
  );
  return control;
}

async function drawDevices(user, name) {
  const right = "allow-enable-disable-UE";
  const list = byId("devices");
  const why = barred(needs(h("span"), right));
  list.replaceChildren(h("li.muted", {}, why ? `Not listed: ${why}` : "Loading…"));
  const devices = why ? undefined : await attempt("devices", { user });
  if (why || dialog.dataset.user !== user) return;
  const set = (clientId, status) => () =>
    attempt(
      "device-status",
      { user, clientId, status },
      `a device of ${name} is ${words(status)}`,
    ).then(() => drawDevices(user, name));
  const rows = (devices ?? []).map(({ clientId, status }) =>
    h(
      "li.row",
      {},
      h(
        "div.lines",
        {},
        h("code", {}, clientId.replace("urn:uuid:", "")),
        h("span.muted", {}, words(status)),
      ),
      status === "enabled" && guarded("Disable", set(clientId, "temporarily-disabled"), right),
      status === "temporarily-disabled" && [
        button("Enable", set(clientId, "enabled"), right),
        guarded("Disable for good", set(clientId, "permanently-disabled"), right),
      ],
    ),
  );
  list.replaceChildren(...(rows.length > 0 ? rows : [h("li.muted", {}, "None")]));
}

/** `user` is an ID or a name, and `from` the group in whose tile they were picked. */
export function showPerson(user, from) {
  const name = session.nameOf(user);
  const home = session.get(`person/${user}`)?.home;
  const act = (command, values, done) => async () => {
    if (await attempt(command, { user, ...values() })) {
      dialog.close();
      if (done) notify(done());
    }
  };
  const none = () => ({});
  const option = (group) => new Option(group.name, group.id);
  const [leave, join] = [byId("move-from"), byId("move-to")];
  const move = () => ({
    join: [join.value].filter(Boolean),
    leave: [leave.value].filter((group) => group && group !== join.value),
  });
  const moved = () =>
    join.value ? `to ${session.nameOf(join.value)}` : `out of ${session.nameOf(leave.value)}`;
  dialog.dataset.user = user;
  setText(byId("person-name"), name);
  setText(byId("person-id"), user + (home ? ` · visitor from ${home}` : ""));
  dialog.querySelector(".notices").replaceChildren();
  leave.replaceChildren(new Option("No group", ""), ...session.groups.map(option));
  join.replaceChildren(...session.groups.map(option), new Option("No group", ""));
  leave.value = from ?? "";
  join.value = session.groups.find((group) => group.id !== from)?.id ?? "";
  byId("person-calls").replaceChildren(
    button("Private call", act("call", none), "allow-private-call", "good"),
    button(
      "Ask to call back",
      act("call-back", none, () => `${name} is asked to call back`),
      "allow-request-private-call-call-back",
    ),
    button(
      "Ambient listening",
      act("listen", none, () => `ambient listening to ${name} has begun`),
      "allow-request-remote-initiated-ambient-listening",
    ),
  );
  byId("person-moves").replaceChildren(
    button(
      "Order",
      act("order", move, () => `${name} is moved ${moved()}`),
      "allow-request-to-affiliate-other-users",
      "primary",
    ),
    button(
      "Recommend",
      act("recommend", move, () => `${name} is advised to move ${moved()}`),
      "allow-recommend-to-affiliate-other-users",
    ),
    button(
      "Select it for them",
      act(
        "select-for",
        () => ({ group: join.value }),
        () => `${name} has selected ${session.nameOf(join.value)}`,
      ),
      "remote-group-selection-list",
    ),
  );
  const status = (value) =>
    act(
      "user-status",
      () => ({ status: value }),
      () => `${name} is ${words(value)}`,
    );
  byId("person-status").replaceChildren(
    guarded("Disable user", status("temporarily-disabled"), "allow-enable-disable-user"),
    button("Enable user", status("enabled"), "allow-enable-disable-user"),
  );
  dialog.showModal();
  drawDevices(user, name);
}

// The dialog would cover a new emergency, and keep the keyboard from it.
session.watch(["alerts", "conditions"], () => dialog.close());
session.on("phase", () => dialog.close());
