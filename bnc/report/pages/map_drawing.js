/* The shapes on the map. */

const CLEARANCE = 14; // A link that would pass this close to a third hub bends around it.
const HUB_RADIUS = 8;

function draw(view, outage) {
  const focused = drawing.contains(document.activeElement) && document.activeElement.dataset.outage;
  const down = new Set(outage?.down);
  drawing.replaceChildren();
  movers = [];
  for (const [from, to, load] of view.lanes) drawLine(from, to, { class: "lane", "stroke-width": 0.5 + 2.5 * load });
  drawSpokes(view, outage, down);
  drawLinks(view, outage, down);
  // A name takes a click before a link does, and a place before either.
  drawNames(view);
  drawPlaces(view, outage, down);
  move();
  if (focused) drawing.querySelector(`[data-outage="${focused}"]`)?.focus({ preventScroll: true });
}

function largestFirst() {
  return places.map((_, node) => node).sort((a, b) => places[b].size - places[a].size);
}

function drawLine(from, to, attributes) {
  const path = shape(drawing, "path", attributes);
  movers.push(() => path.setAttribute("d", stretches(from, to).map(([start, end]) => `M${start} L${end}`).join(" ")));
}

function drawSpokes(view, outage, down) {
  for (const [node, hub, , isThin] of view.spokes) {
    if (isThin && !outage) drawLine(node, hub, { class: "thin" });
  }
  for (const [node, old, now] of outage ? [] : view.moves) {
    for (const hub of old.filter((each) => !now.includes(each))) drawLine(node, hub, { class: "spoke left" });
    for (const hub of now.filter((each) => !old.includes(each))) drawLine(node, hub, { class: "spoke moved" });
  }
  for (const [node, hub, share] of view.spokes) {
    const isChosen = node === shown.place;
    const isSlight = share > 0 && share < 0.1;
    if (down.has(`hub-${hub}`) || (isSlight && !isChosen)) continue;
    drawLine(node, hub, { class: isChosen ? "spoke chosen" : "spoke", "stroke-opacity": 0.15 + 0.5 * share });
  }
  for (const [node, hub, share] of outage?.spokes ?? []) {
    if (share < 0.05) continue;
    drawLine(node, hub, { class: "spoke busier", "stroke-width": 0.7 + 2 * share, "stroke-opacity": 0.15 + 1.5 * share });
  }
}

/* Straight, or bent where a straight line over a third hub would look like two links. */
function course([[x1, y1], [x2, y2]], hubs) {
  const length = Math.hypot(x2 - x1, y2 - y1) || 1;
  const [alongX, alongY] = [(x2 - x1) / length, (y2 - y1) / length];
  let bend = 0;
  for (const hub of hubs) {
    const [x, y] = onScreen(hub);
    const along = (x - x1) * alongX + (y - y1) * alongY;
    const aside = (y - y1) * alongX - (x - x1) * alongY;
    const isBetween = along > CLEARANCE && along < length - CLEARANCE;
    if (isBetween && Math.abs(aside) < CLEARANCE) bend = (aside > 0 ? -4 : 4) * CLEARANCE;
  }
  const aside = (share) => [(x1 + x2) / 2 - share * bend * alongY, (y1 + y2) / 2 + share * bend * alongX];
  return { path: `M${x1},${y1} Q${aside(1)} ${x2},${y2}`, middle: aside(0.5) };
}

function outageButton(view, key, tip, classes) {
  const group = shape(drawing, "g", { class: classes, tabindex: 0, role: "button", "data-outage": key });
  place(group, { "aria-label": `Take ${view.outages[key].name} down`, "aria-pressed": key === shown.outage });
  shape(group, "title").textContent = tip;
  return group;
}

function drawLinks(view, outage, down) {
  const gains = new Map((outage?.links ?? []).map(([k, l, gain]) => [`link-${k}-${l}`, gain]));
  for (const { ends: [k, l], load, tip, vehicles, thin } of view.links) {
    const key = `link-${k}-${l}`;
    const isDown = [key, `hub-${k}`, `hub-${l}`].some((each) => down.has(each));
    const state = isDown ? "down" : gains.has(key) ? "busier" : load ? "" : "idle";
    const group = outageButton(view, key, tip, `link ${state}`);
    const paths = [shape(group, "path", { class: "reach" })];
    if (thin && !outage) paths.push(shape(group, "path", { class: "thin" }));
    paths.push(shape(group, "path", { class: "line", "stroke-width": 1.2 + 5 * Math.min(load + (gains.get(key) ?? 0), 1.6) }));
    const label = vehicles && !outage && shape(group, "text", { class: "vehicles", "text-anchor": "middle", dy: 4 });
    if (label) label.textContent = vehicles;
    movers.push(() => {
      const courses = stretches(k, l).map((ends) => course(ends, view.hubs));
      paths.forEach((path) => path.setAttribute("d", courses.map((each) => each.path).join(" ")));
      if (label) place(label, { x: courses[0].middle[0], y: courses[0].middle[1] });
    });
  }
}

function drawPlaces(view, outage, down) {
  const large = new Set([...view.closes, ...view.hubs]);
  const cutOff = new Map(outage?.cutOff ?? []);
  // Hubs come last, so that they lie on top.
  for (const node of [...largestFirst().filter((each) => !large.has(each)).reverse(), ...large]) {
    const key = `hub-${node}`;
    const change = view.opens.includes(node) ? "opens" : view.closes.includes(node) ? "closes" : "";
    const radius = large.has(node) ? HUB_RADIUS : 2 + 3 * places[node].size;
    let group;
    if (view.hubs.includes(node)) {
      group = outageButton(view, key, places[node].name, `hub ${change} ${down.has(key) ? "down" : ""}`);
    } else {
      group = shape(drawing, "g", { class: `place ${change || (node === shown.place ? "chosen" : "")}` });
      shape(group, "title").textContent = places[node].name;
    }
    group.dataset.place = node;
    shape(group, "circle", { class: "reach", r: radius + 5 });
    shape(group, "circle", { class: "dot", r: radius });
    if (change === "closes") shape(group, "path", { class: "cross", d: "M-3.5,-3.5 3.5,3.5 M-3.5,3.5 3.5,-3.5" });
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
  const large = [...view.hubs, ...view.closes];
  const important = new Set([...large, ...(shown.place === null ? [] : [shown.place])]);
  const order = new Set([...important, ...largestFirst()]);
  movers.push(() => {
    const taken = large.map((hub) => onScreen(hub)).map(([x, y]) => [x - 8, y - 8, x + 8, y + 8]);
    layer.replaceChildren();
    for (const node of order) {
      const strong = important.has(node);
      const [x, y] = onScreen(node);
      if (x < 0 || y < 0 || x > camera.width || y > camera.height) continue;
      const width = widthOf(places[node].label, strong);
      const gap = strong ? 11 : 7;
      const centred = Math.max(Math.min(x - width / 2, camera.width - width - 1), 1);
      const corners = [[x + gap, y - 7], [x - gap - width, y - 7], [centred, y - gap - 14], [centred, y + gap]];
      const boxes = corners.map(([left, top]) => [left, top, left + width, top + 14]);
      const box = boxes.find((each) => isFree(each, taken)) ?? (strong && boxes[3]);
      if (!box) continue;
      taken.push(box);
      const name = shape(layer, "g", { class: "name", "data-name": node });
      shape(name, "rect", { x: box[0], y: box[1], width, height: 14 });
      const attributes = { x: box[0] + width / 2, y: box[1] + 11, "text-anchor": "middle", class: strong ? "strong" : "" };
      shape(name, "text", attributes).textContent = places[node].label;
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
