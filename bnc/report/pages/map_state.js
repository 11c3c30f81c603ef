/* The map of a page, in five files that are joined into one script. map_data.py works out every figure; these only draw.
   Names reach the document through textContent and setAttribute alone, so they stay text. */
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const map = document.getElementById("map");
const drawing = document.getElementById("drawing");
const panel = document.getElementById("panel");
const placeMenu = document.getElementById("places");

/* What is shown: a network, perhaps one of its outages, and perhaps one place. */
const shown = { view: "plan", outage: null, place: null };
/* A scenario may have places of its own. */
let places = [];
/* One function for each shape, which puts it where the camera has it. */
let movers = [];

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
