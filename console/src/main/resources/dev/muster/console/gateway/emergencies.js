// Open alerts and group emergencies, the gravest first. A new one sounds until it is silenced.
import { attempt, button, session, sound } from "./app.js";
import { byId, clockTime, draw, h, sentence, words } from "./dom.js";

const silenced = new Set();

function open() {
  const own = session.get("user")?.id;
  const alerts = (session.get("alerts") ?? []).map((alert) => ({
    key: `${alert.user} ${alert.target} ${alert.raised}`,
    own: alert.user === own,
    condition: "emergency",
    title: alert.user === own ? "Your alert is open" : `Alert from ${session.nameOf(alert.user)}`,
    details: [
      clockTime(alert.raised),
      `to ${session.nameOf(alert.target)}`,
      alert.user !== own && alert.organization,
      session.get(`person/${alert.user}`)?.home &&
        `visitor from ${session.get(`person/${alert.user}`).home}`,
      alert.location?.map((degrees) => degrees.toFixed(5)).join(", ") ?? "no location",
    ],
    location: alert.location,
    cancel: ["Cancel alert", "cancel-alerts", { user: alert.user }],
    right: `${alert.user === own ? "allow-cancel-emergency-alert " : ""}allow-cancel-any-emergency-alert`,
  }));
  const conditions = Object.entries(session.get("conditions") ?? {}).map(([group, condition]) => ({
    key: `${group} ${condition}`,
    condition,
    title: sentence(`${words(condition)} in ${session.nameOf(group)}`).slice(0, -1),
    details: [],
    cancel: [`End ${words(condition)}`, "cancel-condition", { group }],
    right:
      condition === "emergency" ? "allow-cancel-group-emergency" : "allow-cancel-imminent-peril",
  }));
  return [...alerts, ...conditions].sort((a, b) => a.condition.localeCompare(b.condition));
}

/**
 * @param persistent whether the alarm goes on until it is silenced
 * @param show puts a place on the map, on a page that has one
 */
export function showEmergencies(persistent, show) {
  const title = document.title;
  const redraw = () => {
    const all = open();
    for (const key of silenced) {
      if (!all.some((one) => one.key === key)) silenced.delete(key);
    }
    // Whoever raised it may need to stay unheard.
    const fresh =
      all.some((one) => one.own) && !persistent
        ? []
        : all.filter((one) => !one.own && !silenced.has(one.key));
    if (!persistent) {
      if (fresh.length > 0) sound.play("alarm");
      for (const one of all) silenced.add(one.key);
    }
    sound.repeat("alarm", persistent && fresh.length > 0);
    document.title = all.length > 0 ? `(${all.length}) Emergency · ${title}` : title;
    const silence = () => {
      for (const one of all) silenced.add(one.key);
      redraw();
    };
    const marked = all.map((one) => ({ ...one, sounding: persistent && fresh.includes(one) }));
    draw(byId("emergencies"), marked, () =>
      marked.map(
        ({ title, details, location, cancel: [label, ...command], right, condition, sounding }) =>
          h(
            `li.card.${condition}.${sounding ? "sounding" : ""}`,
            {},
            h(
              "div.lines",
              {},
              h("strong", {}, title),
              h("span", {}, details.filter(Boolean).join(" · ")),
            ),
            sounding && button("Silence", silence),
            show && location && button("Show on map", () => show(location)),
            button(label, () => attempt(...command), right),
          ),
      ),
    );
  };
  session.watch(["alerts", "conditions", "person/", "groups", "user"], redraw);
}
