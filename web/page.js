// The page shows what its address asks. All its HTML comes from the engine's templates, which escape
// what the user typed. This script only carries addresses in and answers out.
/* global Engine */
"use strict";

/** Work that ends within so many milliseconds shows no sign of running. */
const QUIET_TIME = 200;

/** For so many milliseconds a download can still read its file. */
const DOWNLOAD_TIME = 60_000;

/** @param {string} id */
function element(id) {
  const found = document.getElementById(id);
  if (!found) {
    throw new Error(`the page has no element ${id}`);
  }
  return found;
}

const engine = new Engine(element("module").textContent ?? "", element("worker").textContent ?? "");
const answer = element("answer");

/** The timer that shows that work is running. */
let statusTimer = 0;

/** Whether the next page keeps the scroll of this one. */
let staysInPlace = false;

/**
 * Shows the bar at the foot of the window, or hides it if there is no message.
 * @param {string} [message]
 */
function showStatus(message) {
  clearTimeout(statusTimer);
  element("status").hidden = message === undefined;
  element("message").textContent = message ?? "";
  element("progress").hidden = !engine.job;
  element("progress").removeAttribute("value");
  element("dismiss").textContent = engine.job ? "Cancel" : "Close";
}

/**
 * Says why a job has no answer. The answer to an earlier question must not stay under a new one.
 * @param {Job} job
 * @param {string} message
 */
function showFailure(job, message) {
  if (job.route !== "search") {
    showStatus(message);
    return;
  }
  showStatus();
  const paragraph = Object.assign(document.createElement("p"), { id: "failure", className: "mistake", textContent: message });
  paragraph.setAttribute("role", "alert");
  answer.replaceChildren(paragraph);
  answer.removeAttribute("aria-busy");
}

/**
 * Fills a part of the page, and keeps the focus and the open drawers that were in it.
 * @param {HTMLElement} part
 * @param {string} html
 */
function fill(part, html) {
  const focused = part.contains(document.activeElement) ? document.activeElement : null;
  const wasOpen = part.querySelector("#options[open]");
  part.innerHTML = html;
  if (wasOpen) {
    part.querySelector("#options")?.setAttribute("open", "");
  }
  if (focused) {
    const successor = document.getElementById(focused.id) ?? answer;
    successor.focus({ preventScroll: true });
    if (successor instanceof HTMLInputElement && focused instanceof HTMLInputElement && focused.selectionEnd !== null) {
      successor.setSelectionRange(focused.selectionStart, focused.selectionEnd);
    }
  }
}

/**
 * @param {Job} job
 * @param {(reply: Reply) => void} use
 */
function run(job, use) {
  // Whatever takes the place of a search must not leave it looking as if it ran.
  if (engine.job?.route === "search" && job.route !== "search") {
    cancel();
  }
  engine.run(job, (message) => {
    switch (message.kind) {
      case "form":
        fill(element("form"), message.html);
        break;
      case "progress":
        showStatus(`Working: ${message.activity}`);
        if (message.share !== undefined) {
          element("progress").setAttribute("value", String(message.share));
        }
        break;
      case "reply":
        showStatus();
        use(message.reply);
        break;
      case "failure":
        showFailure(job, message.message);
    }
  });
  showStatus();
  statusTimer = setTimeout(showStatus, QUIET_TIME, "Working");
}

function cancel() {
  const job = engine.job;
  engine.stop();
  showStatus();
  if (job?.route === "search") {
    showFailure(job, "Cancelled. Ask again, or ask something else.");
  }
}

function showPage() {
  const top = staysInPlace ? scrollY : (history.state?.top ?? 0);
  staysInPlace = false;
  answer.setAttribute("aria-busy", "true");
  run({ route: "search", query: location.hash.slice(1) }, (reply) => {
    document.title = reply.title ?? document.title;
    fill(answer, reply.text);
    answer.removeAttribute("aria-busy");
    scrollTo(0, top);
    if (location.hash === "" && document.activeElement === document.body) {
      element("q").focus();
    }
  });
}

/**
 * @param {string} query
 * @param {Element} from The link or form that leads there.
 */
function go(query, from) {
  staysInPlace = from.hasAttribute("data-in-place");
  history.replaceState({ top: scrollY }, "");
  if (location.hash.slice(1) === query) {
    showPage();
  } else {
    location.hash = query;
  }
}

/** @param {Reply} reply */
function save({ text, file, notice }) {
  if (file === undefined) {
    showStatus(`There is no file: ${text}.`);
    return;
  }
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: file.name }).click();
  setTimeout(URL.revokeObjectURL, DOWNLOAD_TIME, href);
  showStatus(notice);
}

/**
 * @param {HTMLFormElement} form
 * @param {HTMLElement | null} [button]
 */
function queryOf(form, button) {
  const query = new URLSearchParams();
  for (const [name, value] of new FormData(form)) {
    if (value !== "") {
      query.append(name, String(value));
    }
  }
  if (button instanceof HTMLButtonElement && button.name === "example") {
    query.set("q", button.value);
  }
  return query.toString();
}

/**
 * Redraws the part of the page that a form controls. Changes that come meanwhile are drawn after it.
 * @param {HTMLFormElement} form
 * @param {string} part Its id, which is also its route.
 */
function update(form, part) {
  if (engine.job?.route === part) {
    return;
  }
  const query = queryOf(form);
  run({ route: part, query }, (reply) => {
    element(part).innerHTML = reply.text;
    history.replaceState(history.state, "", `#${query}`);
    if (queryOf(form) !== query) {
      update(form, part);
    }
  });
}

addEventListener("hashchange", showPage);

addEventListener("click", (event) => {
  const target = event.target instanceof Element ? event.target : document.body;
  const link = target.closest("a[href^='#']");
  if (target.id === "dismiss") {
    cancel();
  } else if (target.hasAttribute("data-print")) {
    print();
  } else if (link instanceof HTMLAnchorElement && link.dataset.route) {
    event.preventDefault();
    run({ route: link.dataset.route, query: link.hash.slice(1) }, save);
  } else if (link instanceof HTMLAnchorElement && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    go(link.hash.slice(1), link);
  }
});

addEventListener("keydown", (event) => {
  if (event.key === "Escape" && engine.job) {
    event.preventDefault();
    cancel();
  }
});

addEventListener("submit", (event) => {
  event.preventDefault();
  if (event.target instanceof HTMLFormElement && !event.target.dataset.updates) {
    go(queryOf(event.target, event.submitter), event.target);
  }
});

// A slider, a list or a tick takes effect at once, where there is a question for it to change.
addEventListener("input", ({ target }) => {
  const form = target instanceof HTMLInputElement || target instanceof HTMLSelectElement ? target.form : null;
  if (form?.dataset.updates) {
    update(form, form.dataset.updates);
  } else if (form && new FormData(form).get("q") && target instanceof Element && target.matches("select, [type=checkbox]")) {
    form.requestSubmit();
  }
});

showPage();
