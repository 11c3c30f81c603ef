/* Which part of the map is in the frame. */

const MARGIN = 45;
const MOST_ZOOM = 200;

/* The point of the map that lies in the middle of the frame, and how far it is magnified. */
const camera = { x: 0, y: 0, zoom: 1, fitted: 1, width: 1, height: 1 };

/* With `turns`, that of its copy so many times around the globe. */
function onScreen(node, turns = 0) {
  const scale = camera.fitted * camera.zoom;
  const { x, y } = places[node];
  const across = x + turns * (data.turn ?? 0) - camera.x;
  return [camera.width / 2 + across * scale, camera.height / 2 + (y - camera.y) * scale];
}

/* The ends of a line between two places. If the short way crosses the map's edge, it is two lines. */
function stretches(from, to) {
  const turns = data.turn ? Math.round((places[from].x - places[to].x) / data.turn) : 0;
  const first = [onScreen(from), onScreen(to, turns)];
  return turns ? [first, [onScreen(from, -turns), onScreen(to)]] : [first];
}

function showAll(width = map.clientWidth, height = map.clientHeight) {
  const xs = places.map((each) => each.x);
  const ys = places.map((each) => each.y);
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  camera.width = width;
  camera.height = height;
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

/* Moves the middle of some places to the middle of the frame, unless it is well within that already. */
function bringIntoView(nodes) {
  const ends = nodes.length > 1 ? stretches(...nodes)[0] : [onScreen(nodes[0])];
  const [x, y] = [0, 1].map((axis) => ends.reduce((sum, end) => sum + end[axis], 0) / ends.length);
  const edge = MARGIN / 3;
  if (x > edge && y > edge && x < camera.width - edge && y < camera.height - edge) return;
  pan(camera.width / 2 - x, camera.height / 2 - y);
  move();
}
