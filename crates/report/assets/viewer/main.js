// Starts the page, and draws each part of it from the state in app.js.

import { app, chosen, onUpdate, shown, update } from "./app.js";
import { byId, refill } from "./dom.js";
import { Evaluator } from "./evaluator.js";
import { GraphView } from "./graph-view.js";
import { baseName, header } from "./header.js";
import { legend } from "./legend.js";
import { watch } from "./live.js";
import { explanation, notes } from "./notes.js";
import { tableView } from "./table-view.js";
import { step, timeline } from "./timeline.js";

const graph = new GraphView();
const evaluator = new Evaluator();
byId("work").append(evaluator.element);

onUpdate(() => {
  const { result } = chosen();
  const view = shown();
  const stage = byId("stage");
  document.title = [result?.name, baseName(app.session?.file ?? result?.file ?? "tombac")].filter(Boolean).join(" · ");
  refill(byId("header"), header(result));
  refill(byId("notes"), notes(result));
  refill(byId("legend"), view && legend(view));
  refill(byId("timeline"), result && view && timeline(result, view));
  evaluator.show(result);
  // The picture comes last, because it takes the room that the rest leaves.
  if (!view) {
    refill(stage, explanation(result));
  } else if (app.view === "table") {
    refill(stage, tableView(view.catalogue, app.settings, view.frame, view.before));
  } else {
    if (!graph.element.isConnected) refill(stage, graph.element);
    graph.show(view.catalogue, app.settings, view.frame, view.before);
  }
  byId("timeline").querySelector("[aria-current]")?.scrollIntoView({ block: "nearest", inline: "nearest" });
});

document.addEventListener("keydown", (event) => {
  const typing =
    event.target instanceof HTMLSelectElement ||
    (event.target instanceof HTMLInputElement && event.target.type !== "checkbox");
  if (typing || event.altKey || event.metaKey || event.ctrlKey) return;
  if (event.key === "ArrowRight") step(1);
  if (event.key === "ArrowLeft") step(-1);
});

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const followSystem = () => (document.documentElement.dataset.theme = prefersDark.matches ? "dark" : "light");
followSystem();
prefersDark.addEventListener("change", () => {
  followSystem();
  update();
});

/** @type {import("./result.js").Result[] | null} A live page has none of its own. */
const results = JSON.parse(byId("results").textContent ?? "null");
if (results) {
  // Open on a surprise if there is one, and otherwise on something to look at.
  const surprise = results.findIndex(({ as_expected }) => !as_expected);
  const command = surprise >= 0 ? surprise : results.findIndex(({ instances }) => instances.length > 0);
  update({ results, command: Math.max(0, command) });
} else {
  watch();
}
