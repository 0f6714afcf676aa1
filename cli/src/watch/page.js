// Whatever comes from a run enters the page as a text node, never as markup.
"use strict";

const POLL_MS = 1000;
const SWITCHES = {
  mesh: "mesh", dots: "samples", isolines: "isolines", compare: "uniform grid", smooth: "smooth", log: "log scale",
};
const token = new URLSearchParams(location.search).get("token");
const byId = (id) => document.getElementById(id);

// The latest answer to a request for the status.
let run = {};
// For each control, a function that gives its flags as [name, value] pairs.
let controls = [];

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

async function get(path, flags = []) {
  const response = await fetch(`${path}?${new URLSearchParams([["token", token], ...flags])}`);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

// Replaces an element's children only if they differ, so that selected text stays selected.
function fill(id, children) {
  const [shown, fresh] = [byId(id), element("div", {}, ...children)];
  if (shown.textContent !== fresh.textContent) shown.replaceChildren(...fresh.childNodes);
}

function number(value) {
  if (value == null) return "–";
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? value.toExponential(2) : String(Number(value.toPrecision(3)));
}

function clock(seconds) {
  const two = (part) => String(Math.floor(part) % 60).padStart(2, "0");
  return `${Math.floor(seconds / 3600)}:${two(seconds / 60)}:${two(seconds)}`;
}

function rate(perSecond) {
  const units = [["s", 1], ["min", 60], ["h", 3600]];
  const [unit, seconds] = units.find((unit) => perSecond * unit[1] >= 1) ?? units[2];
  return perSecond == null ? "–" : `${number(perSecond * seconds)} / ${unit}`;
}

function showState(state, messages) {
  byId("status").className = state;
  fill("status", [{ points: "finished", time: "time is up" }[state] ?? state]);
  fill("messages", messages.map((message) => element("li", {}, message)));
}

function showStatus() {
  document.title = `${run.file} – sondage`;
  fill("file", [run.file]);
  showState(run.status, run.messages);
  if (run.points == null) return;
  byId("run").hidden = false;
  fill("function", [`${run.task} ${run.function}`]);
  const figures = [
    [run.budget ? `Points of ${run.budget}` : "Points", run.points],
    ["Rate", rate(run.rate)],
    ["Elapsed", clock(run.seconds ?? 0)],
    ["Loss", number(run.loss)],
    ...(run.estimated_error == null ? [] : [["Estimated error", number(run.estimated_error)]]),
    ["Overhead", `${(run.overhead ?? 0).toFixed(1)}%`],
    ["Failed", run.failed],
    ["Not finite", run.non_finite],
  ];
  const entry = (term, text) => element("div", {}, element("dt", {}, term), element("dd", {}, String(text)));
  fill("figures", figures.map(([name, value]) => entry(name, value)));
  byId("failed").hidden = run.failed === 0;
  fill("failures", run.failures.map((failure) => entry(failure.point, failure.message)));
}

function checkbox(name, text, checked = false) {
  const box = element("input", { type: "checkbox", name, checked });
  return [box, element("label", {}, box, text)];
}

// A list whose first entry, `none`, chooses nothing. `flags` turns any other into flags.
function menu(name, none, options, flags) {
  const select = element("select", { name }, new Option(none, ""), ...options.map((option) => new Option(option)));
  controls.push(() => (select.selectedIndex > 0 ? flags(options[select.selectedIndex - 1]) : []));
  return element("label", {}, name, select);
}

function slider({ name, low, high, log }, index) {
  const [box, label] = checkbox(`hold ${name}`, `hold ${name}`, index >= 2);
  const range = element("input", { type: "range", name, ariaLabel: name, min: 0, max: 1, step: 0.005, value: 0.5 });
  const shown = element("output", {});
  const at = (share) => (log ? low ** (1 - share) * high ** share : low * (1 - share) + high * share);
  controls.push(() => {
    // The fewest digits that stay within a tenth of a step.
    const share = Number(range.value);
    const [exact, slack] = [at(share), Math.abs(at(share + 0.0005) - at(share))];
    const short = Array.from({ length: 17 }, (_, digits) => Number(exact.toPrecision(digits + 1)));
    const value = [0, ...short].find((x) => low <= x && x <= high && Math.abs(x - exact) <= slack) ?? low;
    range.disabled = !box.checked;
    shown.value = box.checked ? value : "";
    return box.checked ? [["slice", `${name}=${value}`]] : [];
  });
  return element("span", {}, label, range, shown);
}

function showControls(offer) {
  controls = [];
  const parts = offer.params.map(([name, values]) => menu(name, "all", values, (value) => [["slice", `${name}=${value}`]]));
  if (offer.values.length > 1) parts.push(menu("value", "all", offer.values, (name) => [["value", name]]));
  parts.push(...offer.vars.map(slider));
  if (offer.flags.includes("axes") && offer.vars.length === 0) {
    parts.push(...["across", "up"].map((side) => menu(side, "automatic", offer.inputs, (name) => [["axes", name]])));
  }
  for (const flag of offer.flags.filter((flag) => flag in SWITCHES)) {
    const [box, label] = checkbox(flag, SWITCHES[flag]);
    controls.push(() => (box.checked ? [[flag, ""]] : []));
    parts.push(label);
  }
  byId("controls").replaceChildren(...parts);
}

// Gives a function that brings an image up to date with `version()` and `flags()`, by one request at a time.
function follower(id, version, flags, report = () => {}) {
  const image = byId(id);
  let [shown, busy] = [{}, false];
  return async function update() {
    const chosen = JSON.stringify(flags());
    let drawn = String(version());
    image.classList.toggle("pending", chosen !== shown.chosen);
    if (busy || (drawn === shown.drawn && chosen === shown.chosen)) return;
    busy = true;
    try {
      const response = await get(`${id}.png`, JSON.parse(chosen));
      // A server that is resting answers with older results than were asked for.
      drawn = response.headers.get("Sondage-Run") ?? drawn;
      const [old, blob] = [image.src, await response.blob()];
      image.src = URL.createObjectURL(blob);
      URL.revokeObjectURL(old);
      report("");
    } catch (error) {
      // A lost connection is tried again at the next poll; a refusal stands until something changes.
      if (error instanceof TypeError) return;
      report(error.message);
    } finally {
      busy = false;
    }
    shown = { drawn, chosen };
    if (JSON.stringify(flags()) !== chosen) update();
    else image.classList.remove("pending");
  };
}

function plotFlags() {
  const flags = controls.flatMap((control) => control());
  const quoted = (word) => (/^[\w=.+-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  fill("flags", [["--out picture.png", ...flags.map(([name, value]) => `--${name} ${quoted(value)}`.trim())].join(" ")]);
  const width = 200 * Math.ceil((byId("plot").clientWidth * devicePixelRatio) / 200);
  return [["title", " "], ["width", Math.min(Math.max(width, 800), 2400)], ...flags];
}

function showRefusal(message) {
  fill("refusal", message ? [message] : []);
  byId("plot").classList.toggle("refused", message !== "");
}

const updatePlot = follower("plot", () => run.picture, plotFlags, showRefusal);
const updateHistory = follower("history", () => [run.seconds, run.points], () => []);
byId("controls").addEventListener("input", updatePlot);

// The problem for which controls were asked, and the one for which they are shown.
let [asked, offered] = [null, null];

async function updateControls() {
  const problem = JSON.stringify(run.problem);
  try {
    if (problem !== asked) {
      asked = problem;
      showControls(await (await get("controls")).json());
      offered = problem;
    }
    if (problem === offered) updatePlot();
  } catch (error) {
    asked = null;
    showRefusal(error.message);
  }
}

async function poll() {
  try {
    if (!document.hidden) {
      run = await (await get("status")).json();
      showStatus();
      if (run.points != null) [updateControls, updateHistory].forEach((update) => update());
    }
  } catch (error) {
    showState("disconnected", [error instanceof TypeError ? "`sondage watch` has ended, or the tunnel is closed." : error.message]);
  }
  setTimeout(poll, POLL_MS);
}

poll();
