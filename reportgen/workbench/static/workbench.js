// What the pages need beyond forms and links. All numbers and words come from the server.
"use strict";

const all = selector => [...document.querySelectorAll(selector)];
const LOST = "reportgen does not answer. Start it again, and open the address that it prints.";
const unsaved = new Set();

// The answer, or null once the alert shows why there is none. What was typed stays in its form.
async function ask(address, options, alert) {
  let answer;
  try {
    answer = await fetch(address, {headers: {"X-Part": "1"}, ...options});
  } catch {
    alert.textContent = LOST;
    return null;
  }
  if (answer.ok) alert.replaceChildren();
  else if (answer.headers.get("Content-Type").startsWith("text/html")) alert.innerHTML = await answer.text();
  else alert.textContent = await answer.text();
  return answer.ok ? answer : null;
}

const query = form => new URLSearchParams(new FormData(form));

// Runs one call at a time, and once more if it was asked for meanwhile.
function latest(work) {
  let running = false, again = false;
  return async function run() {
    again = running;
    if (running) return;
    running = true;
    try { await work(() => again); } finally { running = false; }
    if (again) run();
  };
}

for (const form of all("form[method=post]")) {
  form.addEventListener("submit", async event => {
    event.preventDefault();
    if (form.ariaBusy) return;
    const alert = form.querySelector(".alert"), other = document.getElementById(form.dataset.with);
    form.ariaBusy = "true";
    document.querySelector(".said")?.remove();
    const answer = await ask(form.action + (other ? `?${query(other)}` : ""), {method: "POST", body: new FormData(form)}, alert);
    form.ariaBusy = null;
    if (answer) {
      unsaved.delete(form);
      location.assign((await answer.json()).next);
    } else {
      for (const input of form.querySelectorAll("input[type=file]")) input.value = "";
      alert.focus();
    }
  });
}

for (const form of all("[data-guarded]")) form.addEventListener("input", () => unsaved.add(form));
addEventListener("beforeunload", event => unsaved.size && event.preventDefault());
for (const button of all("[data-back]")) button.addEventListener("click", () => history.back());

if (new URLSearchParams(location.search).has("said")) {
  const address = new URL(location);
  address.searchParams.delete("said");
  history.replaceState(null, "", address);
}

for (const input of all("[data-drop]")) {
  input.addEventListener("change", () => input.files.length && input.form.requestSubmit());
  addEventListener("dragover", event => { event.preventDefault(); document.body.classList.add("dragging"); });
  addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  addEventListener("drop", event => {
    document.body.classList.remove("dragging");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    if (event.dataTransfer.files.length > 1) {
      input.form.querySelector(".alert").textContent = "Drop one file at a time.";
      return;
    }
    input.files = event.dataTransfer.files;
    input.form.requestSubmit();
  });
}

// Cells that are pasted outside every field are meant for the table too.
for (const area of all("[data-paste]")) {
  addEventListener("paste", event => {
    const text = event.clipboardData.getData("text/plain");
    if (event.target.matches?.("input:not([type=file]), textarea") && (event.target !== area || area.value)) return;
    if (!text.trim().includes("\n")) return;
    event.preventDefault();
    area.value = text;
    area.form.requestSubmit();
  });
}

// What is saved must be what was checked.
for (const form of all("[data-settles]")) {
  form.addEventListener("input", () => all("[data-confirm]").forEach(part => part.hidden = true));
}

for (const button of all("[data-add]")) {
  button.addEventListener("click", () => {
    const rows = button.parentElement.querySelector("tbody"), count = rows.children.length;
    const row = button.parentElement.querySelector("template").innerHTML;
    rows.insertAdjacentHTML("beforeend", row.replaceAll("##", count).replaceAll("@@", count + 1));
    rows.lastElementChild.querySelector("input").focus();
  });
}

for (const form of all("[data-trial]")) {
  const redraw = latest(async outdated => {
    document.getElementById("trial").ariaBusy = "true";
    const asked = query(form), answer = await ask(`${form.dataset.trial}?${asked}`, {}, document.querySelector("main > .alert"));
    const parts = answer && new DOMParser().parseFromString(await answer.text(), "text/html");
    if (!parts || outdated()) return;
    const focused = document.activeElement.id;
    for (const id of ["trial", "verdicts", "rows", "advice", "reasons"]) {
      document.getElementById(id).replaceWith(parts.getElementById(id));
    }
    if (focused) document.getElementById(focused)?.focus();
    history.replaceState(null, "", `?${asked}`);
  });
  addEventListener("change", ({target}) => {
    if (target.form !== form) return;
    if (!("reloads" in target.dataset)) return redraw();
    sessionStorage.focus = target.name;
    form.submit();
  });
  form.elements[sessionStorage.focus]?.focus();
  delete sessionStorage.focus;
  addEventListener("click", ({target}) => document.getElementById(`out-${target.dataset?.result}`)?.click());
  for (const button of all("[data-opens]")) {
    button.addEventListener("click", async () => {
      while (document.getElementById("trial").ariaBusy && !document.querySelector("main > .alert").textContent) {
        await new Promise(resume => setTimeout(resume, 50));
      }
      document.getElementById(button.dataset.opens).showModal();
    });
  }
}

for (const form of all("[data-preview]")) {
  const frame = document.getElementById("preview"), state = document.getElementById("previewing");
  const refresh = latest(async () => {
    state.textContent = "Making the preview…";
    const answer = await ask(form.dataset.preview, {method: "POST", body: new FormData(form)}, document.getElementById("mistakes"));
    state.textContent = answer ? "" : "The preview is not up to date.";
    if (answer) frame.contentWindow.location.replace((await answer.json()).address);
  });
  // The preview opens at its section's heading; the text itself may stand well below that.
  frame.addEventListener("load", () => {
    const runs = form.elements.text.value.replace(/{{.*?}}|{%.*?%}|\$.*?\$/gs, "|").match(/[\p{L}\p{N}][\p{L}\p{N} ]{7,}/gu) || [];
    const blocks = [...frame.contentDocument.querySelectorAll("main :is(p, li, td, h2, h3, h4)")];
    const holding = runs.map(run => blocks.filter(block => block.textContent.includes(run.trim())));
    holding.find(found => found.length === 1)?.[0].scrollIntoView({block: "center"});
  });
  let timer;
  form.addEventListener("input", () => { clearTimeout(timer); timer = setTimeout(refresh, 600); });
  refresh();
}

for (const bar of all("[data-progress]")) {
  const step = document.getElementById("step");
  (async function look() {
    const answer = await ask(bar.dataset.progress, {}, step), job = answer && await answer.json();
    if (!job) return;
    if (!job.busy) return location.reload();
    if (job.total) Object.assign(bar, {max: job.total, value: job.done});
    step.textContent = job.total ? `Step ${job.done} of ${job.total}: ${job.step}` : "Reading and checking the data.";
    setTimeout(look, 250);
  })();
}
