// Turns clicks into requests. The coprocessor and the robot each check them again.

export const element = (id) => document.getElementById(id);

let slidersHeldUntil = 0;

async function send(action, values = {}) {
  let refusal = "";
  try {
    const response = await fetch(`/api/${action}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(values),
      signal: AbortSignal.timeout(5000),
    });
    if (!response.ok) refusal = (await response.json()).error;
  } catch {
    refusal = "the coprocessor does not answer";
  }
  element("refusal").textContent = refusal && `Not done: ${refusal}`;
}

// `inputs` names the box on the page that holds each of the action's values.
function bind(action, inputs = {}) {
  element(action).addEventListener("click", () => {
    const boxes = Object.entries(inputs).map(([name, id]) => [name, element(id)]);
    if (boxes.every(([, box]) => box.reportValidity())) {
      send(action, Object.fromEntries(boxes.map(([name, box]) => [name, box.valueAsNumber])));
    }
  });
}

// While a slider is dragged, one move is on its way at a time and the latest position follows it.
let moving = false;
let moved = false;
async function move() {
  slidersHeldUntil = performance.now() + 1500;
  moved = true;
  if (moving) return;
  moving = true;
  while (moved) {
    moved = false;
    await send("move", { pan: element("pan").valueAsNumber, tilt: element("tilt").valueAsNumber });
  }
  moving = false;
}

function stop() {
  moved = false;
  send("stop");
}

export function bindControls() {
  bind("scan");
  bind("track", { tag: "tag" });
  bind("calibrate-fov");
  bind("calibrate-north", { tag: "north-tag" });
  bind("calibrate-distance", { tag: "tag", distance: "distance" });
  element("stop").addEventListener("click", stop);
  element("pan").addEventListener("input", move);
  element("tilt").addEventListener("input", move);
  element("reset-calibration").addEventListener("click", () => {
    if (confirm("Forget the field of view, the distance scale and north?")) send("reset-calibration");
  });
  document.addEventListener("keydown", (event) => event.key === "Escape" && stop());
  // Not "click": the radar and the table are redrawn between the press and the release.
  document.addEventListener("pointerdown", (event) => {
    const tag = event.target.closest("[data-tag]");
    if (tag) element("tag").value = tag.dataset.tag;
  });
}

export function showSliders(robot) {
  for (const name of ["pan", "tilt"]) {
    const degrees = robot[`${name}_deg`];
    element(`${name}-value`).textContent = robot.measured ? `${Math.round(degrees) + 0}°` : "?";
    const held = performance.now() < slidersHeldUntil || element(name).matches(":active");
    if (robot.measured && !held) element(name).value = degrees;
  }
}
