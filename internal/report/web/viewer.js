// Shows cuts through the volume that volume.go describes. Lists of three are in the order x, y, depth.
"use strict";

const element = (id) => document.getElementById(id);
const volume = JSON.parse(element("volume").textContent);
const DEPTH = 2;
const AXIS_NAMES = ["x", "y", "depth"];
const PICTURE_AXES = [[1, DEPTH], [0, DEPTH], [0, 1]]; // horizontal and vertical, by the axis cut across
const STRIDES = [1, volume.axes[0].length, volume.axes[0].length * volume.axes[1].length];
const MARGIN = { left: 56, right: 84, top: 40, bottom: 46 }; // CSS pixels
const INK = "#1f2933";

function bytes(base64) {
  const text = atob(base64);
  const decoded = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) decoded[k] = text.charCodeAt(k);
  return decoded;
}

// Turns a field into a function from a node's index to its value.
function decode(field) {
  const steps = bytes(field.steps);
  return (node) => field.low + field.step * (steps[2 * node] + 256 * steps[2 * node + 1]);
}

const colours = bytes(volume.colours);
const sensitivity = decode(volume.sensitivity);
const elevation = volume.elevation && decode(volume.elevation);
const properties = [
  ...volume.properties.map((p) => ({ ...p, label: `${p.name} (${p.unit})`, result: decode(p.result), target: p.target && decode(p.target) })),
  { name: "Sensitivity", unit: "", label: "Sensitivity", range: [0, 1], result: sensitivity },
];

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const round = (value, digits) => Number(value.toPrecision(digits));
const metres = (value) => `${Math.round(value * 100) / 100} m`;
const extent = (axis) => axis.at(-1) - axis[0];

// Finds the interval of an axis that holds a value, and how far along it the value lies.
function locate(axis, value) {
  let k = 0;
  for (let end = axis.length - 1; end - k > 1;) {
    const middle = (k + end) >> 1;
    if (axis[middle] < value) k = middle;
    else end = middle;
  }
  return [k, clamp((value - axis[k]) / (axis[k + 1] - axis[k]), 0, 1)];
}

function ticks(low, high, pixels) {
  const least = (high - low) / Math.max(pixels / 50, 5); // so that there are two ticks at least
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= least);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) => round((first + k) * step, 10));
}

// What the controls ask for.
function currentView() {
  const across = Number(element("cut").value);
  const [horizontal, vertical] = PICTURE_AXES[across];
  const property = properties[element("property").selectedIndex];
  const typed = [element("low").valueAsNumber, element("high").valueAsNumber];
  const view = {
    across, horizontal, vertical, property, plane: volume.planes[across],
    us: volume.axes[horizontal], vs: volume.axes[vertical],
    range: typed[1] - typed[0] > 1e-6 * Math.abs(typed[1]) ? typed : property.range,
    node(i, j) { return this.plane * STRIDES[across] + i * STRIDES[horizontal] + j * STRIDES[vertical]; },
  };
  // Under a known surface, a section's vertical coordinate is the elevation.
  const tops = elevation && across !== DEPTH ? view.us.map((_, i) => elevation(view.node(i, 0))) : null;
  const topAt = (u) => {
    const [i, a] = locate(view.us, u);
    return (1 - a) * tops[i] + a * tops[i + 1];
  };
  return Object.assign(view, {
    upName: tops ? "elevation" : AXIS_NAMES[vertical], downward: vertical === DEPTH && !tops,
    shown: tops ? [Math.min(...tops) - view.vs.at(-1), Math.max(...tops)] : [view.vs[0], view.vs.at(-1)],
    // Takes a depth to that coordinate, and also back.
    flip: (u, v) => (tops ? topAt(u) - v : v),
    outside: (v) => tops && (v < 0 || v > view.vs.at(-1)),
  });
}

// Sizes a picture true to scale, unless that would leave only a sliver. Long ones get the page's whole width.
function frameFor(view, panels) {
  const aspect = extent(view.us) / extent(view.shown);
  const page = element("panels").clientWidth;
  const room = Math.max(Math.floor(page / (aspect > 2.2 || page < 720 ? 1 : panels)) - MARGIN.left - MARGIN.right, 100);
  const height = Math.round(clamp(room / aspect, 110, 440));
  const width = Math.round(clamp(height * aspect, 100, room));
  const [top, bottom] = view.downward ? view.shown : view.shown.toReversed();
  return {
    width, height, stretch: (height * aspect) / width,
    x: (u) => ((u - view.us[0]) / extent(view.us)) * width,
    y: (v) => ((v - top) / (bottom - top)) * height,
    u: (x) => view.us[0] + (x / width) * extent(view.us),
    v: (y) => top + (y / height) * (bottom - top),
  };
}

function paintGround(pen, view, frame, values, hatched, scale) {
  const image = pen.createImageData(Math.round(frame.width * scale), Math.round(frame.height * scale));
  const [du, dv] = [STRIDES[view.horizontal], STRIDES[view.vertical]];
  const between = (at, n, a, b) => (1 - b) * ((1 - a) * at(n) + a * at(n + du)) + b * ((1 - a) * at(n + dv) + a * at(n + du + dv));
  const [low, high] = view.range;
  for (let x = 0; x < image.width; x++) {
    const u = frame.u((x + 0.5) / scale);
    const [i, a] = locate(view.us, u);
    const [first, step] = [view.flip(u, frame.v(0.5 / scale)), view.flip(u, frame.v(1 / scale)) - view.flip(u, frame.v(0))];
    for (let y = 0, out = 4 * x; y < image.height; y++, out += 4 * image.width) {
      if (view.outside(first + y * step)) continue;
      const [j, b] = locate(view.vs, first + y * step);
      const n = view.node(i, j);
      const colour = 3 * Math.round(clamp((between(values, n, a, b) - low) / (high - low), 0, 1) * (colours.length / 3 - 1));
      const dark = hatched && between(sensitivity, n, a, b) < volume.illuminated;
      const stripe = dark && ((x + y) / scale) % 9 < 1;
      for (let c = 0; c < 3; c++) image.data[out + c] = stripe ? 135 : dark ? colours[colour + c] / 3 + 160 : colours[colour + c];
      image.data[out + 3] = 255;
    }
  }
  pen.putImageData(image, MARGIN.left * scale, MARGIN.top * scale);
}

function write(pen, text, x, y, align, turned = false) {
  pen.save();
  pen.translate(x, y);
  pen.rotate(turned ? -Math.PI / 2 : 0);
  pen.textAlign = align;
  pen.fillText(text, 0, 0);
  pen.restore();
}

function drawAxes(pen, view, frame) {
  pen.strokeRect(0, 0, frame.width, frame.height);
  for (const u of ticks(view.us[0], view.us.at(-1), frame.width)) {
    pen.fillRect(frame.x(u) - 0.5, frame.height, 1, 4);
    write(pen, u, frame.x(u), frame.height + 14, "center");
  }
  for (const v of ticks(...view.shown, 1.4 * frame.height)) {
    pen.fillRect(-4, frame.y(v) - 0.5, 4, 1);
    write(pen, v, -7, frame.y(v), "right");
  }
  write(pen, `${AXIS_NAMES[view.horizontal]} (m)`, frame.width / 2, frame.height + 33, "center");
  write(pen, `${view.upName} (m)`, -42, frame.height / 2, "center", true);
}

function drawColourBar(pen, view, frame) {
  const [low, high] = view.range;
  const left = frame.width + 12;
  for (const value of ticks(low, high, 1.2 * frame.height)) {
    const y = ((high - value) / (high - low)) * frame.height;
    pen.fillRect(left + 12, y - 0.5, 3, 1);
    write(pen, value, left + 18, y, "left");
  }
  write(pen, view.property.label, left + 60, frame.height / 2, "center", true);
  const gradient = pen.createLinearGradient(0, frame.height, 0, 0);
  for (let k = 0; k < colours.length; k += 3) gradient.addColorStop(k / (colours.length - 3), `rgb(${colours.subarray(k, k + 3).join()})`);
  pen.fillStyle = gradient;
  pen.fillRect(left, 0, 12, frame.height);
}

// Marks the ground that the averages cover: its outline in a plan, and its floor in a section.
function drawAveraged(pen, view, frame) {
  const edge = (axis, k) => (axis[Math.max(k - 1, 0)] + axis[Math.min(k, axis.length - 1)]) / 2;
  const wellLit = (i, j) => i >= 0 && j >= 0 && i < view.us.length && j < view.vs.length &&
    sensitivity(view.node(i, j) % STRIDES[DEPTH]) >= volume.wellLit;
  pen.beginPath();
  // Joins neighbouring cells' sides into one line, so that its dashes run on.
  const strokeRuns = (axis, drawn, point) => {
    for (let k = 0; k < axis.length; k++) {
      if (!drawn(k)) continue;
      if (k === 0 || !drawn(k - 1)) pen.moveTo(...point(edge(axis, k)));
      pen.lineTo(...point(edge(axis, k + 1)));
    }
  };
  if (view.across === DEPTH) {
    for (let j = 0; j <= view.vs.length; j++) {
      strokeRuns(view.us, (i) => wellLit(i, j) !== wellLit(i, j - 1), (u) => [frame.x(u), frame.y(edge(view.vs, j))]);
    }
    for (let i = 0; i <= view.us.length; i++) {
      strokeRuns(view.vs, (j) => wellLit(i, j) !== wellLit(i - 1, j), (v) => [frame.x(edge(view.us, i)), frame.y(v)]);
    }
  } else {
    strokeRuns(view.us, (i) => wellLit(i, 0), (u) => [frame.x(u), frame.y(view.flip(u, volume.resolvedDepth))]);
  }
  pen.save();
  pen.lineWidth = 1.5;
  pen.stroke();
  pen.strokeStyle = "#fff";
  pen.setLineDash([5, 5]);
  pen.stroke();
  pen.restore();
}

function drawSources(pen, view, frame) {
  for (const { at, withheld, depth = 0 } of volume.sources ?? []) {
    const [x, y] = [frame.x(at[view.horizontal]), view.across === DEPTH ? frame.y(at[1]) + 4 : frame.y(view.flip(at[view.horizontal], depth)) - 1];
    pen.fillStyle = withheld ? "#fff" : "#d9530f";
    pen.beginPath();
    pen.moveTo(x, y);
    pen.lineTo(x - 5, y - 9);
    pen.lineTo(x + 5, y - 9);
    pen.closePath();
    pen.fill();
    pen.stroke();
  }
}

// Describes the node that is nearest to a point of the picture.
function describe(view, u, v) {
  const [i, j] = [locate(view.us, u), locate(view.vs, view.flip(u, v))].map(([k, fraction]) => k + Math.round(fraction));
  const node = view.node(i, j);
  const place = volume.axes.map((axis, a) => `${AXIS_NAMES[a]} ${metres(axis[Math.floor(node / STRIDES[a]) % axis.length])}`);
  if (elevation) place.push(`elevation ${metres(elevation(node % STRIDES[DEPTH]) - volume.axes[DEPTH][Math.floor(node / STRIDES[DEPTH])])}`);
  const { name, unit, result, target } = view.property;
  return `${place.join(", ")}: ${name} ${round(result(node), 4)} ${unit}`.trim() +
    (target ? `, target ${round(target(node), 4)} ${unit}` : "") + (sensitivity(node) < volume.illuminated ? " (not illuminated)" : "");
}

function drawPanel(view, frame, title, values, isResult) {
  const canvas = document.createElement("canvas");
  const scale = Math.ceil(window.devicePixelRatio);
  const width = MARGIN.left + frame.width + MARGIN.right;
  Object.assign(canvas, { width: width * scale, height: (MARGIN.top + frame.height + MARGIN.bottom) * scale, role: "img", ariaLabel: title });
  canvas.style.width = `${width}px`;
  const pen = canvas.getContext("2d");
  paintGround(pen, view, frame, values, isResult && element("hatch").checked, scale);
  pen.scale(scale, scale);
  pen.translate(MARGIN.left, MARGIN.top);
  Object.assign(pen, { fillStyle: INK, strokeStyle: INK, textBaseline: "middle", font: "600 14px system-ui, sans-serif" });
  write(pen, title, 0, -24, "left");
  pen.font = "12px system-ui, sans-serif";
  if (Math.abs(frame.stretch - 1) > 0.05) write(pen, `${view.upName} stretched ×${round(frame.stretch, 2)}`, frame.width + MARGIN.right - 8, -24, "right");
  drawAxes(pen, view, frame);
  drawColourBar(pen, view, frame);
  if (isResult) drawAveraged(pen, view, frame);
  drawSources(pen, view, frame);
  canvas.addEventListener("pointermove", (event) => {
    const zoom = width / canvas.clientWidth;
    element("readout").textContent = describe(view, frame.u(event.offsetX * zoom - MARGIN.left), frame.v(event.offsetY * zoom - MARGIN.top));
  });
  return canvas;
}

function draw() {
  const view = currentView();
  const position = `${AXIS_NAMES[view.across]} = ${metres(volume.axes[view.across][view.plane])}`;
  const { target, result } = view.property;
  const frame = frameFor(view, target ? 2 : 1);
  const panels = [drawPanel(view, frame, `Result, ${position}`, result, true)];
  if (target) panels.unshift(drawPanel(view, frame, `Target, ${position}`, target, false));
  element("panels").replaceChildren(...panels);
  element("position").textContent = position;
  element("readout").textContent = "Point at the picture to read a value.";
}

function startViewer() {
  const showCut = () => {
    const across = Number(element("cut").value);
    element("plane").max = volume.axes[across].length - 1;
    element("plane").value = volume.planes[across];
  };
  const showRange = () => {
    [element("low").value, element("high").value] = properties[element("property").selectedIndex].range.map((value) => round(value, 4));
  };
  element("property").append(...properties.map((property) => new Option(property.label)));
  element("cut").value = volume.across;
  element("property").addEventListener("input", showRange);
  element("cut").addEventListener("input", showCut);
  element("plane").addEventListener("input", () => { volume.planes[element("cut").value] = element("plane").valueAsNumber; });
  element("controls").addEventListener("input", draw); // after the control's own listener
  window.addEventListener("resize", draw);
  element("viewer").hidden = false;
  showCut();
  showRange();
  draw();
}

function startGathers() {
  const choice = element("gather");
  if (!choice || choice.length < 2) return;
  const show = () => [...element("gathers").children].forEach((image, k) => image.classList.toggle("other", k !== choice.selectedIndex));
  choice.addEventListener("input", show);
  element("gather-choice").hidden = false;
  show();
}

startViewer();
startGathers();
