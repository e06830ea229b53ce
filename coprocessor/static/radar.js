// Draws the radar. Azimuths are degrees clockwise from its top, which is north.

const RADIUS = 222;
const RINGS = [1, 2, 4, 8, 16]; // metres
const BOX_PER_PIXEL = 0.16; // a tag's box is in proportion to its width in the picture

function shape(parent, name, attributes = {}, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  node.textContent = text;
  parent.append(node);
  return set(node, attributes);
}

function set(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

function polar(azimuth, radius) {
  const angle = (azimuth * Math.PI) / 180;
  return { x: radius * Math.sin(angle), y: -radius * Math.cos(angle) };
}

// A square-root scale leaves room for near tags and still reaches the far end of the field.
function radiusOf(metres) {
  return RADIUS * Math.sqrt(Math.min(metres / RINGS.at(-1), 1));
}

export function shownAzimuth(robot, azimuth) {
  return (azimuth + robot.calibration.north_offset_deg) % 360;
}

export function drawGrid() {
  const grid = document.getElementById("grid");
  for (let azimuth = 0; azimuth < 360; azimuth += 30) {
    const { x, y } = polar(azimuth, RADIUS);
    shape(grid, "line", { x2: x, y2: y });
    const point = ["N", "E", "S", "W"][azimuth / 90];
    shape(grid, "text", { ...polar(azimuth, RADIUS + 15), class: point ? "point" : "" }, point ?? azimuth);
  }
  for (const metres of RINGS) {
    shape(grid, "circle", { r: radiusOf(metres) });
    shape(grid, "text", polar(225, radiusOf(metres) - 12), `${metres} m`);
  }
}

export function drawRadar(robot, chosen) {
  const turn = (azimuth) => `rotate(${shownAzimuth(robot, azimuth)})`;
  set(document.getElementById("robot"), { transform: turn(robot.heading_deg) });
  set(document.getElementById("camera"), {
    transform: turn(robot.camera_azimuth_deg),
    class: robot.measured ? "" : "unknown",
  });
  const { x, y } = polar(robot.calibration.fov_deg / 2, RADIUS);
  set(document.getElementById("wedge"), { d: `M0 0 L${-x} ${y} A${RADIUS} ${RADIUS} 0 0 1 ${x} ${y}z` });
  drawTags(robot, chosen);
}

function drawTags(robot, chosen) {
  const marks = robot.tags.map((tag) => {
    const azimuth = shownAzimuth(robot, tag.azimuth_deg);
    const size = Math.min(Math.max(tag.width_px * BOX_PER_PIXEL, 5), 40);
    return { tag, azimuth, size, ...polar(azimuth, radiusOf(tag.distance_m)) };
  });
  const taken = [...marks];
  const layer = document.getElementById("tags");
  layer.replaceChildren();
  for (const mark of marks) {
    const { tag, size, x, y } = mark;
    const group = shape(layer, "g", { class: "tag", "data-tag": tag.id });
    group.classList.toggle("in-view", tag.in_view);
    group.classList.toggle("chosen", tag.id === chosen);
    const label = freePlace(mark, taken);
    taken.push({ ...label, size: 16 });
    shape(group, "line", { x1: x, y1: y, x2: (x + 2 * label.x) / 3, y2: (y + 2 * label.y) / 3 });
    shape(group, "rect", { x: x - size / 2, y: y - size / 2, width: size, height: size });
    shape(group, "text", label, tag.id);
  }
}

// The nearest spot around a tag's box that is clear of other boxes and labels.
function freePlace(mark, taken) {
  for (const gap of [14, 26, 40]) {
    for (const turn of [0, 180, 45, -45, 90, -90, 135, -135]) {
      const step = polar(mark.azimuth + turn, mark.size * 0.7 + gap);
      const place = { x: mark.x + step.x, y: mark.y + step.y };
      const clear = (other) =>
        Math.max(Math.abs(other.x - place.x), Math.abs(other.y - place.y)) > other.size / 2 + 9;
      if (Math.hypot(place.x, place.y) < RADIUS + 4 && taken.every(clear)) return place;
    }
  }
  return { x: mark.x, y: mark.y - 14 };
}
