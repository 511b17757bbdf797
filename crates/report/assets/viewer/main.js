// Starts the page, and draws each part of it from the state in app.js.

import { app, chosen, onUpdate, shown, update } from "./app.js";
import { byId, patch, refill } from "./dom.js";
import { Evaluator } from "./evaluator.js";
import { explanation } from "./explanation.js";
import { GraphView } from "./graph-view.js";
import { baseName, header, isNarrow, isPanelOpen } from "./header.js";
import { legend } from "./legend.js";
import { watch } from "./live.js";
import { remember } from "./memory.js";
import { notes } from "./notes.js";
import { adoptTheme } from "./settings.js";
import { tableView } from "./table-view.js";
import { step, timeline } from "./timeline.js";

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const graph = new GraphView();
const evaluator = new Evaluator();
byId("work").append(evaluator.element);

/** @type {Map<string, import("./picture.js").ThemeElement>} A saved page's themes, by the model's file. */
const themes = new Map(JSON.parse(byId("themes").textContent ?? "[]"));

/** @type {unknown[]} The news as it was last drawn. */
let drawnNews = [];

/** News may be a question, so it must not come up under the side panel, or above where the notes are scrolled to. */
function revealNews() {
  const news = [app.message, app.session?.announcement];
  if (news.some((each) => each && !drawnNews.includes(each))) {
    byId("notes").scrollTop = 0;
    if (isNarrow.matches && isPanelOpen()) app.panel = false;
  }
  drawnNews = news;
}

onUpdate(() => {
  revealNews();
  const { result } = chosen();
  adoptTheme(app.settings, app.session?.theme?.parsed ?? themes.get(result?.file ?? "") ?? null);
  const view = shown();
  const stage = byId("stage");
  document.documentElement.dataset.theme = app.scheme ?? (prefersDark.matches ? "dark" : "light");
  document.title = [result?.name, baseName(app.session?.file ?? result?.file ?? "tombac")].filter(Boolean).join(" · ");
  patch(byId("header"), header(result));
  patch(byId("notes"), notes(result));
  byId("notes").classList.toggle("roomy", !view);
  byId("legend").hidden = !isPanelOpen();
  patch(byId("legend"), view && legend(view));
  patch(byId("timeline"), result && view && timeline(result, view));
  evaluator.show(result);
  // The picture comes last, because it takes the room that the rest leaves.
  if (!view) {
    patch(stage, explanation(result));
  } else if (app.view === "table") {
    refill(stage, tableView(view.catalogue, app.settings, view.frame, view.before));
  } else {
    if (!graph.element.isConnected) refill(stage, graph.element);
    graph.show(view.catalogue, app.settings, view.frame, view.before);
  }
  for (const dot of byId("timeline").querySelectorAll("[aria-current]")) {
    dot.scrollIntoView({ block: "nearest", inline: "nearest" });
    // A ring left on the state that was clicked would look like a second current state.
    if (dot instanceof HTMLElement && dot.closest(".dots")?.contains(document.activeElement)) dot.focus();
  }
  remember();
});

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (event.altKey || event.metaKey || event.ctrlKey) return;
  if (key === "Escape" && isNarrow.matches && isPanelOpen()) update({ panel: false });
  const isField = target instanceof HTMLInputElement && target.type !== "checkbox";
  // The evaluator keeps the keyboard between questions, which are often about one state after another.
  const isTyping = isField && (target.value !== "" || !evaluator.element.contains(target));
  if (isTyping || (key !== "ArrowRight" && key !== "ArrowLeft")) return;
  // A list keeps the focus once something is chosen from it, and would take these keys for ↑ and ↓.
  if (target instanceof HTMLSelectElement) event.preventDefault();
  step(key === "ArrowRight" ? 1 : -1);
});

// On a narrow screen the side panel lies over the picture.
byId("work").addEventListener("click", () => isNarrow.matches && isPanelOpen() && update({ panel: false }));
isNarrow.addEventListener("change", () => update({ panel: undefined }));
prefersDark.addEventListener("change", () => update());

/** @type {import("./result.js").Result[] | null} A live page has none of its own. */
const results = JSON.parse(byId("results").textContent ?? "null");
if (results) {
  // Open on a surprise if there is one, and otherwise on something to look at.
  const surprise = results.findIndex(({ as_expected }) => !as_expected);
  const command = surprise >= 0 ? surprise : results.findIndex(({ instances }) => instances.length > 0);
  update({ results, command: Math.max(0, command) });
} else {
  watch(() => patch(byId("header"), header(chosen().result)));
}
