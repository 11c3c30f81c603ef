/* The panel beside the map. */

const HINT =
  "Click a place or its name to see its hubs and flows. Click a hub or link to take it down. " +
  "Drag to move the map. To zoom, use + and −, two fingers, or Ctrl and the wheel.";

function describe(view, outage) {
  panel.replaceChildren();
  // The plan's overview repeats the answer, so it is not printed.
  panel.classList.toggle("overview", shown.view === "plan" && !outage && shown.place === null);
  document.getElementById("outage-legend").hidden = !outage;
  if (outage) describeOutage(view, outage);
  if (shown.place !== null) describePlace(view, shown.place);
  if (outage || shown.place !== null) return;
  write(panel, "h3", view.title);
  write(panel, "p", view.cost, "view-cost");
  write(panel, "p", HINT).className = "muted hint";
}

function table([caption, rows]) {
  const element = write(panel, "table");
  write(element, "caption", caption);
  const body = write(element, "tbody");
  for (const [label, text, id] of rows) {
    const row = write(body, "tr");
    write(row, "th", label).scope = "row";
    write(row, "td", text, id).className = text.length > 20 ? "text" : "";
  }
}

function describeOutage(view, outage) {
  write(panel, "h3", `${view.title}: ${outage.name} ${outage.verb} down`);
  write(panel, "p", outage.text);
  outage.tables.forEach(table);
  const restore = write(write(panel, "p"), "button", "Bring it back", "restore");
  restore.addEventListener("click", () => {
    show({ outage: null, place: null });
    map.focus({ preventScroll: true });
  });
}

function describePlace(view, node) {
  const [sentence, tables] = view.facts[node];
  const [, old] = view.moves.find(([moved]) => moved === node) ?? [];
  write(panel, "h3", places[node].name, "place-name");
  write(panel, "p", sentence);
  if (view.closes.includes(node)) write(panel, "p", "It is a hub today, and closes.");
  if (old) write(panel, "p", `Today it uses ${old.map((hub) => places[hub].name).join(" and ")}.`);
  tables.forEach(table);
}
