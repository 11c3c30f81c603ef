/* The map of a page. map_data.py works out every figure; this only draws them.
   Names reach the document through textContent and setAttribute alone, so they stay text. */
"use strict";

const { places, views } = JSON.parse(document.getElementById("data").textContent);
const map = document.getElementById("map");
const drawing = document.getElementById("drawing");
const panel = document.getElementById("panel");
const placeMenu = document.getElementById("places");

const MARGIN = 45;
const MOST_ZOOM = 200;
const CLICK_SLACK = 5; // A pointer that moves further is dragging.
const CLEARANCE = 14; // A link that would pass this close to a third hub bends around it.
const LISTED = 6;

/* What is shown: a network, perhaps one of its outages, and perhaps one place. */
const shown = { view: "plan", outage: null, place: null };
/* The point of the map that lies in the middle of the frame, and how far it is magnified. */
const camera = { x: 0, y: 0, zoom: 1, fitted: 1, width: 1, height: 1 };
/* One function for each shape, which puts it where the camera has it. */
let movers = [];

const byTraffic = places.map((_, node) => node).sort((a, b) => trafficOf(b) - trafficOf(a));

function trafficOf(node) {
  return places[node].sends + places[node].receives;
}

function number(value) {
  const digits = value === 0 || Math.abs(value) >= 1 ? { minimumFractionDigits: 2, maximumFractionDigits: 2 } : {
    maximumSignificantDigits: 6,
  };
  return value.toLocaleString("en-US", digits);
}

function shape(parent, tag, attributes = {}) {
  const element = document.createElementNS(map.namespaceURI, tag);
  place(element, attributes);
  return parent.appendChild(element);
}

function place(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
}

function write(parent, tag, text = "", id = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  if (id) element.id = id;
  return element;
}

/* The camera */

function onScreen(node) {
  const scale = camera.fitted * camera.zoom;
  const { x, y } = places[node];
  return [camera.width / 2 + (x - camera.x) * scale, camera.height / 2 + (y - camera.y) * scale];
}

function showAll() {
  const xs = places.map((each) => each.x);
  const ys = places.map((each) => each.y);
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  camera.width = map.clientWidth;
  camera.height = map.clientHeight;
  camera.x = (left + right) / 2;
  camera.y = (top + bottom) / 2;
  camera.zoom = 1;
  const across = (camera.width - 2 * MARGIN) / (right - left || 1);
  const down = (camera.height - MARGIN) / (bottom - top || 1);
  camera.fitted = Math.max(Math.min(across, down), 1e-3);
  // Printing scales the picture to the paper, with no time to draw it again.
  map.setAttribute("viewBox", `0 0 ${camera.width} ${camera.height}`);
  move();
}

function pan(across, down) {
  camera.x -= across / (camera.fitted * camera.zoom);
  camera.y -= down / (camera.fitted * camera.zoom);
}

/* The point under (x, y) of the frame stays where it is. */
function zoom(factor, x = camera.width / 2, y = camera.height / 2) {
  pan(camera.width / 2 - x, camera.height / 2 - y);
  camera.zoom = Math.min(Math.max(camera.zoom * factor, 0.6), MOST_ZOOM);
  pan(x - camera.width / 2, y - camera.height / 2);
  move();
}

function move() {
  const scale = camera.fitted * camera.zoom;
  const shift = `${camera.width / 2 - camera.x * scale} ${camera.height / 2 - camera.y * scale}`;
  document.getElementById("ground").setAttribute("transform", `translate(${shift}) scale(${scale})`);
  movers.forEach((mover) => mover());
}

/* Drawing */

function draw() {
  const focused = drawing.contains(document.activeElement) && document.activeElement.dataset.outage;
  const view = views[shown.view];
  const outage = view.outages[shown.outage];
  drawing.replaceChildren();
  movers = [];
  drawLanes(view);
  drawSpokes(view, outage);
  drawLinks(view, outage);
  drawPlaces(view, outage);
  drawNames(view);
  move();
  describe(view, outage);
  placeMenu.value = shown.place ?? "";
  for (const button of document.querySelectorAll("[data-view]")) {
    button.setAttribute("aria-pressed", button.dataset.view === shown.view);
  }
  if (focused) drawing.querySelector(`[data-outage="${focused}"]`)?.focus({ preventScroll: true });
}

function drawSpoke(node, hub, attributes) {
  const line = shape(drawing, "line", attributes);
  movers.push(() => {
    const [[x1, y1], [x2, y2]] = [onScreen(node), onScreen(hub)];
    place(line, { x1, y1, x2, y2 });
  });
}

function drawLanes(view) {
  for (const [from, to, flow] of view.lanes) {
    drawSpoke(from, to, { class: "lane", "stroke-width": 0.5 + (2.5 * flow) / view.lanes[0][2] });
  }
}

function drawSpokes(view, outage) {
  for (const [node, old, now] of view.moves) {
    for (const hub of old.filter((each) => !now.includes(each))) drawSpoke(node, hub, { class: "spoke left" });
    for (const hub of now.filter((each) => !old.includes(each))) drawSpoke(node, hub, { class: "spoke moved" });
  }
  for (const [node, hub, sent, received] of view.spokes) {
    const share = (sent + received) / (trafficOf(node) || 1);
    const isChosen = node === shown.place;
    const isSlight = share > 0 && share < 0.1;
    if (node === hub || shown.outage === `hub-${hub}` || (isSlight && !isChosen)) continue;
    drawSpoke(node, hub, { class: isChosen ? "spoke chosen" : "spoke", "stroke-opacity": 0.15 + 0.5 * share });
  }
  for (const [node, hub, gain] of outage?.spokes ?? []) {
    const share = gain / (trafficOf(node) || 1);
    if (node === hub || share < 0.05) continue;
    drawSpoke(node, hub, { class: "spoke busier", "stroke-width": 0.7 + 2 * share, "stroke-opacity": 0.15 + 1.5 * share });
  }
}

/* Straight, or bent where a straight line over a third hub would look like two links. */
function course(k, l, hubs) {
  const [[x1, y1], [x2, y2]] = [onScreen(k), onScreen(l)];
  const length = Math.hypot(x2 - x1, y2 - y1) || 1;
  const [alongX, alongY] = [(x2 - x1) / length, (y2 - y1) / length];
  let bend = 0;
  for (const [hub] of hubs) {
    const [x, y] = onScreen(hub);
    const along = (x - x1) * alongX + (y - y1) * alongY;
    const aside = (y - y1) * alongX - (x - x1) * alongY;
    const isBetween = along > CLEARANCE && along < length - CLEARANCE;
    if (isBetween && Math.abs(aside) < CLEARANCE) bend = (aside > 0 ? -4 : 4) * CLEARANCE;
  }
  return `M${x1},${y1} Q${(x1 + x2) / 2 - bend * alongY},${(y1 + y2) / 2 + bend * alongX} ${x2},${y2}`;
}

function outageButton(key, name, classes) {
  const group = shape(drawing, "g", { class: classes, tabindex: 0, role: "button", "data-outage": key });
  place(group, { "aria-label": `Take ${name} down`, "aria-pressed": key === shown.outage });
  shape(group, "title").textContent = name;
  return group;
}

function drawLinks(view, outage) {
  const busiest = Math.max(...view.links.map((link) => link[2])) || 1;
  const gains = new Map((outage?.links ?? []).map(([k, l, gain]) => [`link-${k}-${l}`, gain]));
  for (const [k, l, flow] of view.links) {
    const key = `link-${k}-${l}`;
    const isDown = [key, `hub-${k}`, `hub-${l}`].includes(shown.outage);
    const state = isDown ? "down" : gains.has(key) ? "busier" : flow ? "" : "idle";
    const group = outageButton(key, view.outages[key].name, `link ${state}`);
    const width = 1.2 + 5 * Math.min((flow + (gains.get(key) ?? 0)) / busiest, 1.6);
    const paths = [shape(group, "path", { class: "reach" }), shape(group, "path", { class: "line", "stroke-width": width })];
    movers.push(() => {
      const d = course(k, l, view.hubs);
      paths.forEach((path) => path.setAttribute("d", d));
    });
  }
}

function drawPlaces(view, outage) {
  const hubs = new Set(view.hubs.map(([hub]) => hub));
  const cutOff = new Map(outage?.cutOff ?? []);
  // Hubs come last, so that they lie on top.
  for (const node of [...byTraffic.filter((each) => !hubs.has(each)).reverse(), ...hubs]) {
    let group;
    let radius = 2 + 3 * Math.sqrt(trafficOf(node) / (trafficOf(byTraffic[0]) || 1));
    if (hubs.has(node)) {
      const key = `hub-${node}`;
      const change = view.marked.includes(node) && views.today ? { plan: "opens", today: "closes" }[shown.view] : "";
      group = outageButton(key, view.outages[key].name, `hub ${change} ${key === shown.outage ? "down" : ""}`);
      radius = 8;
    } else {
      group = shape(drawing, "g", { class: node === shown.place ? "place chosen" : "place" });
      shape(group, "title").textContent = places[node].name;
    }
    group.dataset.place = node;
    shape(group, "circle", { class: "reach", r: radius + 5 });
    shape(group, "circle", { class: "dot", r: radius });
    if (view.rings.includes(node)) shape(group, "circle", { class: "loop", r: radius + 3 });
    if (cutOff.has(node)) {
      shape(group, "circle", { class: "ring", r: radius + 4, "stroke-opacity": 0.15 + 0.85 * cutOff.get(node) });
    }
    movers.push(() => group.setAttribute("transform", `translate(${onScreen(node)})`));
  }
}

/* Hubs are always named. The other places are, the busiest first, where their names cover nothing. */
function drawNames(view) {
  const layer = shape(drawing, "g", { "aria-hidden": true });
  const hubs = view.hubs.map(([hub]) => hub);
  const important = new Set([...hubs, ...(shown.place === null ? [] : [shown.place])]);
  movers.push(() => {
    const taken = hubs.map(onScreen).map(([x, y]) => [x - 8, y - 8, x + 8, y + 8]);
    layer.replaceChildren();
    for (const node of new Set([...important, ...byTraffic])) {
      const strong = important.has(node);
      const [x, y] = onScreen(node);
      if (x < 0 || y < 0 || x > camera.width || y > camera.height) continue;
      const letters = [...places[node].name];
      const name = letters.length > 24 ? letters.slice(0, 23).join("") + "…" : letters.join("");
      const width = widthOf(name, strong);
      const gap = strong ? 11 : 7;
      const corners = [[x + gap, y - 7], [x - gap - width, y - 7], [x - width / 2, y - gap - 14], [x - width / 2, y + gap]];
      const boxes = corners.map(([left, top]) => [left, top, left + width, top + 14]);
      const box = boxes.find((each) => isFree(each, taken)) ?? (strong && boxes[0]);
      if (!box) continue;
      taken.push(box);
      const attributes = { x: (box[0] + box[2]) / 2, y: box[1] + 11, "text-anchor": "middle", class: strong ? "strong" : "" };
      shape(layer, "text", attributes).textContent = name;
    }
  });
}

const ruler = document.createElement("canvas").getContext("2d");
const widths = new Map();

function widthOf(name, strong) {
  const key = `${strong} ${name}`;
  if (!widths.has(key)) {
    ruler.font = strong ? "700 13px system-ui, sans-serif" : "11px system-ui, sans-serif";
    widths.set(key, ruler.measureText(name).width);
  }
  return widths.get(key);
}

function isFree([left, top, right, bottom], taken) {
  const isInside = left > 0 && top > 0 && right < camera.width && bottom < camera.height;
  return isInside && !taken.some((box) => left < box[2] + 3 && box[0] < right + 3 && top < box[3] && box[1] < bottom);
}

/* The panel beside the map */

function table(caption, rows) {
  if (!rows.length) return;
  const element = write(panel, "table");
  write(element, "caption", caption);
  const body = write(element, "tbody");
  for (const [label, text, id] of rows) {
    const row = write(body, "tr");
    write(row, "th", label).scope = "row";
    write(row, "td", text, id);
  }
}

/* The first few of `count` rows, and how many more there are. */
function shortTable(caption, rows, count) {
  const more = count > LISTED ? [[`and ${(count - LISTED).toLocaleString("en-US")} more`, ""]] : [];
  table(caption, [...rows.slice(0, LISTED), ...more]);
}

function describe(view, outage) {
  panel.replaceChildren();
  if (outage) describeOutage(view, outage);
  if (shown.place !== null) describePlace(view, shown.place);
  if (outage || shown.place !== null) return;
  write(panel, "h3", view.title);
  write(panel, "p", `Total cost ${view.cost}.`, "view-cost");
  const hint = "Click a place to see its hubs and flows. Click a hub or link to take it down. Drag to move the map.";
  write(panel, "p", hint).className = "muted hint";
}

function describeOutage(view, outage) {
  const pairName = (separator) => ([a, b, gain]) => [places[a].name + separator + places[b].name, `+${number(gain)}`];
  write(panel, "h3", `${view.title}: ${outage.name} is down`);
  write(panel, "p", outage.sentences.join(" "));
  table("While it is down", [
    ["Carrying the flow", outage.routing, "outage-routing"],
    ["Extra cost", outage.extra, "outage-extra"],
    ["Delivered", outage.delivered, "outage-delivered"],
  ]);
  shortTable("Links that take more flow", outage.links.map(pairName(" – ")), outage.counts.links);
  shortTable("Places that turn to another hub", outage.spokes.map(pairName(" to ")), outage.counts.spokes);
  const lost = outage.cutOff.map(([node, , share]) => [places[node].name, share]);
  shortTable("Places that lose flow, and how much of theirs", lost, outage.counts.cutOff);
  const restore = write(write(panel, "p"), "button", "Bring it back", "restore");
  restore.addEventListener("click", () => {
    show({ outage: null, place: null });
    map.focus({ preventScroll: true });
  });
}

function describePlace(view, node) {
  const { name, sends, receives, partners } = places[node];
  const spokes = view.spokes.filter((spoke) => spoke[0] === node).sort((a, b) => b[2] + b[3] - a[2] - a[3]);
  write(panel, "h3", name, "place-name");
  write(panel, "p", `It sends ${number(sends)} and receives ${number(receives)}.`);
  const hubs = spokes.map(([, hub, sent, received]) => [places[hub].name, number(sent + received)]);
  table("Its hubs when nothing is down, with the flow both ways", hubs);
  const [, old] = view.moves.find(([moved]) => moved === node) ?? [];
  if (old) write(panel, "p", `Today it uses ${old.map((hub) => places[hub].name).join(" and ")}.`);
  table("Its largest flows, both ways", partners.map(([other, flow]) => [places[other].name, number(flow)]));
}

/* What the reader does */

function show(changes) {
  Object.assign(shown, changes);
  draw();
}

function choose(element) {
  const { outage = null, place: node } = element?.closest("[data-outage], [data-place]")?.dataset ?? {};
  const isAgain = outage !== null && outage === shown.outage;
  show(isAgain ? { outage: null, place: null } : { outage, place: node === undefined ? null : Number(node) });
}

const pointers = new Map();
let dragged = 0;

map.addEventListener("pointerdown", (event) => {
  pointers.set(event.pointerId, [event.clientX, event.clientY]);
  dragged = pointers.size > 1 ? Infinity : 0;
});
window.addEventListener("pointermove", (event) => {
  if (!pointers.has(event.pointerId)) return;
  const [x, y] = pointers.get(event.pointerId);
  const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
  pointers.set(event.pointerId, [event.clientX, event.clientY]);
  dragged += Math.hypot(event.clientX - x, event.clientY - y);
  if (other) {
    const frame = map.getBoundingClientRect();
    const spread = Math.hypot(event.clientX - other[0], event.clientY - other[1]);
    zoom(spread / (Math.hypot(x - other[0], y - other[1]) || spread || 1), other[0] - frame.left, other[1] - frame.top);
  } else {
    pan(event.clientX - x, event.clientY - y);
    move();
  }
});
for (const ending of ["pointerup", "pointercancel"]) {
  window.addEventListener(ending, (event) => pointers.delete(event.pointerId));
}
map.addEventListener("click", (event) => {
  if (dragged < CLICK_SLACK) choose(event.target);
  dragged = 0;
});
map.addEventListener("wheel", (event) => {
  const frame = map.getBoundingClientRect();
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, event.clientX - frame.left, event.clientY - frame.top);
}, { passive: false });

map.addEventListener("keydown", (event) => {
  const steps = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key in steps) {
    pan(...steps[event.key]);
    move();
  } else if (event.key === "+" || event.key === "=") zoom(1.5);
  else if (event.key === "-") zoom(1 / 1.5);
  else if (event.key === "Enter" || event.key === " ") choose(event.target);
  else if (event.key === "Escape") choose(null);
  else return;
  event.preventDefault();
});

document.getElementById("zoom-in").addEventListener("click", () => zoom(1.5));
document.getElementById("zoom-out").addEventListener("click", () => zoom(1 / 1.5));
document.getElementById("zoom-all").addEventListener("click", showAll);
for (const button of document.querySelectorAll("[data-view]")) {
  button.addEventListener("click", () => show({ view: button.dataset.view, outage: null }));
}
for (const button of document.querySelectorAll("[data-show]")) {
  button.addEventListener("click", () => {
    show({ view: "plan", outage: button.dataset.show, place: null });
    document.getElementById("network").scrollIntoView();
    map.focus({ preventScroll: true });
  });
}

const alphabetical = new Intl.Collator(undefined, { numeric: true }).compare;
for (const node of [...byTraffic].sort((a, b) => alphabetical(places[a].name, places[b].name))) {
  write(placeMenu, "option", places[node].name).value = node;
}
placeMenu.addEventListener("change", () => show({ outage: null, place: placeMenu.value ? Number(placeMenu.value) : null }));

draw();
showAll();
new ResizeObserver(() => {
  if (!matchMedia("print").matches && map.clientWidth !== camera.width) showAll();
}).observe(map.parentElement);
