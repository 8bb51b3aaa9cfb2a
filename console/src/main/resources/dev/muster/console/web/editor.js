// The settings editor: search, list rows, marks on what is unsaved, and links to one setting.

const CONTROL = "input:not([type=hidden]):enabled, select:enabled, textarea:enabled, button";

function valuesOf(setting) {
  const controls = [...setting.querySelectorAll("[name]")];
  return JSON.stringify(controls.map((one) => (one.type === "checkbox" ? one.checked : one.value)));
}

function trackChanges(form) {
  const settings = [...form.querySelectorAll(".setting")];
  const initial = new Map(settings.map((setting) => [setting, valuesOf(setting)]));
  const state = form.querySelector("[data-state]");
  let unsaved = false;
  const mark = () => {
    for (const setting of settings) {
      setting.classList.toggle("is-changed", valuesOf(setting) !== initial.get(setting));
    }
    const count = form.querySelectorAll(".is-changed, .is-typed").length;
    unsaved = count > 0 || "unsaved" in form.dataset;
    if (state) {
      state.textContent = count === 0 ? "" : `${count} unsaved change${count === 1 ? "" : "s"}`;
    }
  };
  const release = (event) => {
    unsaved &&= event.defaultPrevented;
  };
  form.addEventListener("input", mark);
  form.addEventListener("submit", release);
  form.querySelector("[data-discard]")?.addEventListener("click", release);
  window.addEventListener("beforeunload", (event) => {
    if (unsaved) {
      event.preventDefault();
    }
  });
  mark();
}

/** Sends the form only in a live session, with that session's token, so that nothing typed is lost. */
function sendSafely(form) {
  let checking = false;
  let checked = false;
  form.addEventListener("submit", async (event) => {
    if (checked) {
      return;
    }
    event.preventDefault();
    if (checking) {
      return;
    }
    checking = true;
    const token = await fetch(form.dataset.session, { headers: { "HX-Request": "true" } })
      .then((answer) => (answer.ok ? answer.text() : ""))
      .catch(() => "");
    checking = false;
    const note = form.querySelector("[data-unsent]");
    note.hidden = token !== "";
    if (token === "") {
      note.focus();
      return;
    }
    form.elements.csrf.value = token;
    checked = true;
    form.requestSubmit(event.submitter);
    checked = false;
  });
}

function addRow(list) {
  const template = list.querySelector(":scope > template");
  const row = template.content.firstElementChild.cloneNode(true);
  const name = list.dataset.next++;
  for (const element of row.querySelectorAll("*")) {
    for (const attribute of element.attributes) {
      attribute.value = attribute.value.replace("{row}", name);
    }
  }
  template.before(row);
  row.querySelector(CONTROL).focus();
}

function editLists(form) {
  form.addEventListener("click", ({ target }) => {
    const list = target.closest("[data-list]");
    if (target.matches("[data-add]")) {
      addRow(list);
    } else if (target.matches("[data-remove]")) {
      target.closest(".entry").remove();
      list.querySelector(":scope > [data-add]").focus();
    } else {
      return;
    }
    form.dispatchEvent(new Event("input"));
  });
}

/** Returns a function that shows every setting again. */
function offerSearch(form) {
  const search = form.querySelector("[data-filter]");
  const onlyOwn = form.querySelector("[data-filter-own]");
  if (!search) {
    return () => {};
  }
  const filter = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    for (const section of form.querySelectorAll(".editor-sections > section")) {
      const title = section.querySelector("h2").textContent;
      for (const setting of section.querySelectorAll(".setting")) {
        const text = `${title} ${setting.dataset.words}`.toLowerCase();
        const wanted = !onlyOwn?.checked || "own" in setting.dataset;
        setting.hidden = !wanted || !words.every((word) => text.includes(word));
      }
      section.hidden = !section.querySelector(".setting:not([hidden])");
      form.querySelector(`[href="#${section.id}"]`).hidden = section.hidden;
    }
    form.querySelector("[data-no-match]").hidden = !!form.querySelector(".setting:not([hidden])");
  };
  search.addEventListener("input", filter);
  onlyOwn?.addEventListener("input", filter);
  // Enter would save the form.
  search.closest("nav").addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("input")) {
      event.preventDefault();
    }
  });
  return () => {
    search.value = "";
    if (onlyOwn) {
      onlyOwn.checked = false;
    }
    filter();
  };
}

function followLinks(showAll) {
  const reveal = () => {
    const setting = document.querySelector(".setting:target");
    if (setting) {
      showAll();
      setting.scrollIntoView({ block: "center" });
      setting.querySelector(CONTROL)?.focus({ preventScroll: true });
    }
  };
  window.addEventListener("hashchange", reveal);
  window.addEventListener("pageshow", reveal);
}

for (const form of document.querySelectorAll("form.editor")) {
  sendSafely(form);
  trackChanges(form);
  editLists(form);
  followLinks(offerSearch(form));
}
