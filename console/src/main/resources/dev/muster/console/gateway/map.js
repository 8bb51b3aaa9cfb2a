// Where alerts and talkers were, and the areas of the profile and its groups. Tiles are optional.
import { session } from "./app.js";
import { byId, clockTime, h } from "./dom.js";
import * as L from "./leaflet.js";
import { showPerson } from "./person.js";

const map = L.map(byId("map"), {
  center: [20, 0],
  zoom: 1,
  minZoom: 1,
  maxZoom: 19,
  attributionControl: false,
});
const [grid, areas] = [L.layerGroup().addTo(map), L.layerGroup().addTo(map)];
const positions = new Map();
let tiles;
let moved = false;

function drawGrid() {
  grid.clearLayers();
  if (tiles) return;
  const view = map.getBounds();
  const rough = (view.getEast() - view.getWest()) / 4 || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [5, 2, 1].find((factor) => factor * power <= rough * 1.001);
  const line = (start, end, degrees, place) => {
    const label = h("span", {}, `${Number(degrees.toFixed(6))}°`);
    L.polyline([start, end], { className: "grid", weight: 1, interactive: false }).addTo(grid);
    L.marker(place, {
      icon: L.divIcon({ className: "degrees", html: label, iconAnchor: [-3, 0] }),
      interactive: false,
      keyboard: false,
    }).addTo(grid);
  };
  for (let x = Math.ceil(view.getWest() / step) * step; x < view.getEast(); x += step) {
    line([view.getSouth(), x], [view.getNorth(), x], x, [view.getNorth(), x]);
  }
  for (let y = Math.ceil(view.getSouth() / step) * step; y < view.getNorth(); y += step) {
    line([y, view.getWest()], [y, view.getEast()], y, [y, view.getWest()]);
  }
}

function fit() {
  const places = [...positions.values()].map(({ marker }) => marker.getLatLng());
  const corners = areas.getLayers().flatMap((area) => area.getLatLngs().flat());
  byId("map-empty").hidden = places.length + corners.length > 0;
  if (!moved && places.length + corners.length > 0) {
    map.fitBounds(L.latLngBounds([...places, ...corners]), {
      padding: [36, 36],
      maxZoom: 16,
      animate: false,
    });
  }
}

function drawAreas() {
  const named = [
    ...(session.profile["service-area"] ?? []).map((border) => ["Your service area", border]),
    ...session.groups
      .filter((group) => group.area)
      .map((group) => [`${group.name}: acknowledgement area`, group.area]),
  ];
  areas.clearLayers();
  for (const [name, border] of named) {
    const corners = border.split(" ").map((corner) => corner.split(",").map(Number));
    L.polygon(corners, { className: "area", weight: 2 })
      .bindTooltip(h("span", {}, name), { sticky: true })
      .addTo(areas)
      .bringToBack();
  }
  fit();
}

function place(user, location, time) {
  if (!positions.has(user)) {
    const label = h("span");
    const marker = L.circleMarker(location, { radius: 7, weight: 2, className: "position" })
      .bindTooltip(label, { permanent: true, direction: "top", offset: [0, -6] })
      .on("click", () => showPerson(user))
      .addTo(map);
    positions.set(user, { marker, label, time });
    fit();
  }
  const known = positions.get(user);
  if (time >= known.time) {
    known.time = time;
    if (!known.marker.getLatLng().equals(location)) {
      known.marker.setLatLng(location);
      if (!map.getBounds().contains(location)) fit();
    }
  }
}

function drawPositions() {
  const alerts = session.get("alerts") ?? [];
  const talkers = session.calls.flatMap((call) => call.talkers);
  for (const { user, location, raised } of alerts) {
    if (location) place(user, location, Date.parse(raised));
  }
  for (const { id, location } of talkers) {
    if (location) place(id, location, Date.now());
  }
  for (const [user, { marker, label, time }] of positions) {
    const text = `${session.nameOf(user)} ${clockTime(time).slice(0, 5)}`;
    if (label.textContent !== text) {
      label.textContent = text;
      marker.getTooltip().update();
    }
    marker.getElement().classList.toggle(
      "alert",
      alerts.some((alert) => alert.user === user),
    );
    marker.getElement().classList.toggle(
      "talking",
      talkers.some((talker) => talker.id === user),
    );
  }
}

export function showOnMap(location) {
  moved = true;
  map.setView(location, Math.max(map.getZoom(), 16));
}

/** The corners of what is in view, as the catalogue writes them. */
export function visibleArea() {
  const view = map.getBounds();
  if (view.getEast() - view.getWest() > 90) throw new Error("zoom the map in on the area first");
  return [view.getNorthWest(), view.getNorthEast(), view.getSouthEast(), view.getSouthWest()]
    .map((corner) => corner.wrap())
    .map(({ lat, lng }) => `${lat.toFixed(6)},${lng.toFixed(6)}`);
}

L.control.scale({ imperial: false }).addTo(map);
map.zoomControl.setPosition("bottomright");
map.on("moveend", drawGrid);
for (const type of ["pointerdown", "wheel", "keydown"]) {
  byId("map").addEventListener(
    type,
    () => {
      moved = true;
    },
    { capture: true, passive: true },
  );
}
byId("fit").onclick = () => {
  moved = false;
  fit();
};
new ResizeObserver(() => {
  map.invalidateSize();
  fit();
}).observe(byId("map"));
session.watch(["mapTiles"], () => {
  tiles?.remove();
  tiles = session.get("mapTiles")
    ? L.tileLayer(session.get("mapTiles"), { maxZoom: 19 }).addTo(map)
    : null;
  drawGrid();
});
session.watch(["profile", "groups"], drawAreas);
session.watch(["alerts", "call/", "person/"], drawPositions);
session.on("phase", () => {
  if (session.phase === "signed-out") {
    for (const { marker } of positions.values()) marker.remove();
    positions.clear();
  }
});
