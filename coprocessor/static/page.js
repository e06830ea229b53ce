// Asks the coprocessor for its state ten times a second, and shows it.

import { bindControls, element, showSliders } from "./controls.js";
import { drawGrid, drawRadar, shownAzimuth } from "./radar.js";

const PERIOD_MS = 100;
const FEET_PER_METRE = 3.28084;
const OFFLINE = { offline: true, robot: null, link: {}, camera: {} };

function show(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

function showStatus(id, level, text) {
  element(id).className = `status ${level}`;
  show(id, text);
}

function warning({ offline, robot, link, camera }) {
  if (offline) return "Stale: the coprocessor does not answer.";
  if (!robot && !link.problem) {
    const picture = camera.fresh ? "Azimuths are from the camera's axis" : camera.problem;
    return `No robot at ${link.server} yet. ${picture}`;
  }
  if (!link.fresh) return `Stale: ${link.problem || `no data from the robot at ${link.server}`}.`;
  const warnings = robot.enabled ? [] : ["The robot is disabled, so the gimbal will not move"];
  if (!camera.fresh && camera.problem) warnings.push(`No picture: ${camera.problem}`);
  return [...warnings, ...robot.alerts].join(". ");
}

function showLinks(state) {
  const { offline, link, camera } = state;
  const robot = link.fresh ? state.robot : null;
  document.body.classList.toggle("stale", Boolean(offline || (state.robot && !robot)));
  document.body.classList.toggle("offline", Boolean(offline));
  show("banner", warning(state));
  if (!robot) showStatus("robot-status", "", "No robot");
  else if (robot.enabled) showStatus("robot-status", "good", "Robot enabled");
  else showStatus("robot-status", "waiting", "Robot disabled");
  if (robot?.connected) showStatus("gimbal-status", "good", "Gimbal connected");
  else showStatus("gimbal-status", "", "No gimbal");
  if (camera.fresh) showStatus("camera-status", "good", `${camera.size.join("×")}, ${Math.round(camera.fps)} fps`);
  else showStatus("camera-status", "", "No camera");
  element("controls").disabled = !(robot?.enabled && robot.connected);
  element("reset-calibration").disabled = !robot;
}

function showActivity({ name, status, message, progress }) {
  element("activity").className = `live ${status}`;
  show("activity-text", name ? `${name}: ${message}` : "Idle");
  element("progress").classList.toggle("endless", progress === null);
  element("progress").value = progress ?? 0;
}

function showTags(robot, chosen) {
  const body = element("tag-rows");
  while (body.rows.length > robot.tags.length) body.deleteRow(-1);
  robot.tags.forEach((tag, index) => {
    const row = body.rows[index] ?? body.insertRow();
    row.dataset.tag = tag.id;
    row.classList.toggle("in-view", tag.in_view);
    row.classList.toggle("chosen", tag.id === chosen);
    const texts = [
      tag.id,
      direction(robot, tag.azimuth_deg),
      tag.distance_m.toFixed(2),
      (tag.distance_m * FEET_PER_METRE).toFixed(1),
      tag.in_view ? "in view" : tag.mapped ? "mapped" : "seen",
    ];
    texts.forEach((text, i) => ((row.cells[i] ?? row.insertCell()).textContent = text));
  });
  element("no-tags").hidden = robot.tags.length > 0;
}

function direction(robot, azimuth) {
  return `${((Math.round(shownAzimuth(robot, azimuth) * 10) / 10) % 360).toFixed(1)}°`;
}

let firstState = true;
function showRobot(robot) {
  if (firstState) element("tag").value = element("north-tag").value = robot.north_tag;
  firstState = false;
  const { imu, calibration } = robot;
  const chosen = element("tag").valueAsNumber;
  drawRadar(robot, chosen);
  showTags(robot, chosen);
  showActivity(robot.activity);
  showSliders(robot);
  show("fov", `${calibration.fov_deg.toFixed(1)}°`);
  show("scale", `× ${calibration.distance_scale.toFixed(3)}`);
  show("north", `${calibration.north_offset_deg.toFixed(1)}°`);
  show("heading", `${direction(robot, robot.heading_deg)} by the ${robot.heading_source}`);
  const angles = imu && ["roll", "pitch", "yaw"].map((name) => `${name} ${(Math.round(imu[name] * 10) / 10).toFixed(1)}°`);
  show("imu", angles ? angles.join(", ") : "no reading");
  const serial = `firmware ${robot.firmware ?? "unknown"}, ${robot.skipped_bytes} bytes skipped`;
  show("serial", robot.connected ? serial : "not connected");
}

// Before any robot has been heard from, the camera is taken to point north.
function showCameraAlone(camera) {
  const alone = {
    heading_deg: 0,
    camera_azimuth_deg: 0,
    measured: true,
    calibration: { fov_deg: camera.fov_deg, north_offset_deg: 360 },
    tags: camera.tags.map((tag) => ({ ...tag, in_view: true })),
  };
  drawRadar(alone, null);
  showTags(alone, null);
}

// A hidden tab gives its share of the radio back, and a broken stream is opened again.
let streaming = false;
function watch(wanted) {
  if (wanted === streaming) return;
  streaming = wanted;
  element("stream").src = wanted ? `/api/stream?${Date.now()}` : "/static/icon.svg";
}

let lastStart;
async function poll() {
  const start = performance.now();
  let state = OFFLINE;
  try {
    const response = await fetch("/api/state", { signal: AbortSignal.timeout(1500) });
    if (response.ok) state = await response.json();
  } catch {
    // Shown as stale below.
  }
  setTimeout(poll, PERIOD_MS - (performance.now() - start));
  if (state.started !== lastStart) streaming = false; // the coprocessor has restarted
  lastStart = state.started;
  watch(!state.offline && !document.hidden);
  showLinks(state);
  if (state.robot) showRobot(state.robot);
  else if (!state.offline) showCameraAlone(state.camera);
}

element("stream").addEventListener("error", () => setTimeout(() => (streaming = false), 2000));
drawGrid();
bindControls();
poll();
