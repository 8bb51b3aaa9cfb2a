// What every page does: local times, live parts, ticks and copying.

const TIME = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "medium" });

function localiseTimes(root) {
  for (const time of root.querySelectorAll("time[datetime]")) {
    time.title ||= time.textContent;
    time.textContent = TIME.format(new Date(time.dateTime));
  }
}

/** For each live part: its last answer, and where the reader was in it. */
const parts = new WeakMap();
const stops = (part) => [...part.querySelectorAll("a, [tabindex]")];

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const { target, serverResponse } = detail;
  if (!detail.shouldSwap || parts.get(target)?.answer === serverResponse) {
    detail.shouldSwap = false;
    return;
  }
  parts.set(target, {
    answer: serverResponse,
    focus: stops(target).indexOf(document.activeElement),
    scroll: target.querySelector(".scroller")?.scrollTop ?? 0,
  });
});

document.addEventListener("htmx:afterSwap", ({ detail: { target } }) => {
  const { focus, scroll } = parts.get(target);
  localiseTimes(target);
  target.querySelector(".scroller")?.scrollTo(0, scroll);
  stops(target)[focus]?.focus({ preventScroll: true });
});

document.addEventListener("htmx:beforeRequest", (event) => {
  if (document.hidden) {
    event.preventDefault();
  }
});

// Old figures must not pass for live ones.
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  detail.elt.closest(".live")?.classList.toggle("is-stale", !detail.successful);
});

function followTicks(all) {
  const ticks = [...all.form.querySelectorAll("tbody [type=checkbox]")];
  const show = () => {
    const count = ticks.filter((tick) => tick.checked).length;
    all.checked = count === ticks.length;
    all.indeterminate = count > 0 && !all.checked;
    all.form.querySelector("[data-needs-ticks]").disabled = count === 0;
  };
  all.addEventListener("change", () => {
    for (const tick of ticks) {
      tick.checked = all.checked;
    }
  });
  all.form.addEventListener("change", show);
  window.addEventListener("pageshow", show);
  show();
}

async function copy(button) {
  const source = document.getElementById(button.dataset.copy);
  try {
    await navigator.clipboard.writeText(source.value ?? source.textContent);
    button.textContent = "Copied";
  } catch {
    // Without HTTPS there is no clipboard.
    if (source.select) {
      source.select();
    } else {
      getSelection().selectAllChildren(source);
    }
    button.textContent = "Press Ctrl+C";
  }
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-copy]")) {
    copy(target);
  } else if (target.matches("[data-back]")) {
    history.back();
  }
});

localiseTimes(document);
document.querySelectorAll("[data-tick-all]").forEach(followTicks);
if (!document.querySelector("[autofocus]")) {
  document.querySelector("#problem, #report")?.focus({ preventScroll: true });
}
