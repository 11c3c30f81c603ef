/* What the reader does. */

const CLICK_SLACK = 5; // A pointer that moves further is dragging.
/* The frame on paper, in pixels. It is scaled to the room that there is. */
const PRINTED = [690, 560];

function show(changes) {
  Object.assign(shown, changes);
  const view = data.views[shown.view];
  if (places !== (view.places ?? data.places)) usePlaces(view.places ?? data.places);
  draw(view, view.outages[shown.outage]);
  describe(view, view.outages[shown.outage]);
  if (shown.place !== null) bringIntoView([shown.place]);
  placeMenu.value = shown.place ?? "";
  for (const button of document.querySelectorAll("[data-view]")) {
    button.setAttribute("aria-pressed", button.dataset.view === shown.view);
  }
}

function usePlaces(listed) {
  const alphabetical = new Intl.Collator(undefined, { numeric: true }).compare;
  places = listed;
  shown.place = null;
  placeMenu.length = 1;
  for (const node of largestFirst().sort((a, b) => alphabetical(places[a].name, places[b].name))) {
    write(placeMenu, "option", places[node].name).value = node;
  }
}

function choose(element) {
  const { outage = null, place: dot, name } = element?.closest("[data-outage], [data-place], [data-name]")?.dataset ?? {};
  const node = dot ?? name;
  const isAgain = outage !== null && outage === shown.outage;
  show(isAgain ? { outage: null, place: null } : { outage, place: node === undefined ? null : Number(node) });
}

/* The ends of a hub or link, from a key such as link-3-7. */
function nodesOf(key) {
  return key.split("-").slice(1).map(Number);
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
  } else if (dragged >= CLICK_SLACK) {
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
/* The wheel and one finger scroll the page. Ctrl and the wheel, and two fingers, are the map's. */
map.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  const frame = map.getBoundingClientRect();
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, event.clientX - frame.left, event.clientY - frame.top);
}, { passive: false });
map.addEventListener("touchmove", (event) => event.touches.length > 1 && event.preventDefault(), { passive: false });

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
document.getElementById("zoom-all").addEventListener("click", () => showAll());
for (const button of document.querySelectorAll("[data-view]")) {
  button.addEventListener("click", () => show({ view: button.dataset.view, outage: null }));
}
for (const button of document.querySelectorAll("[data-show]")) {
  button.addEventListener("click", () => {
    show({ view: "plan", outage: button.dataset.show, place: null });
    bringIntoView(nodesOf(data.views.plan.outages[shown.outage].down[0]));
    document.getElementById("network").scrollIntoView();
    map.focus({ preventScroll: true });
  });
}

placeMenu.addEventListener("change", () => show({ outage: null, place: placeMenu.value ? Number(placeMenu.value) : null }));
// Listening on the map itself would make a browser put its groups into the order of Tab.
document.addEventListener("focusin", ({ target }) => {
  if (drawing.contains(target) && target.dataset.outage && !pointers.size) bringIntoView(nodesOf(target.dataset.outage));
});

let cameraOnScreen = null;
window.addEventListener("beforeprint", () => {
  cameraOnScreen = { ...camera };
  if (camera.zoom === 1) showAll(...PRINTED);
});
window.addEventListener("afterprint", () => {
  showAll();
  Object.assign(camera, cameraOnScreen);
  move();
});

show({});
showAll();
new ResizeObserver(() => {
  if (!matchMedia("print").matches && map.clientWidth !== camera.width) showAll();
}).observe(map.parentElement);
