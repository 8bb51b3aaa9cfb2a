// Turns each input with data-picker into a combobox whose options the server finds.

const PAUSE_MS = 120;

const list = Object.assign(document.createElement("ul"), {
  id: "suggestions",
  className: "suggestions",
  role: "listbox",
  ariaLabel: "Suggestions",
  tabIndex: -1,
});
let input = null;
let timer = 0;
let asking = null;

const selected = () => list.querySelector("[aria-selected=true]");

function close() {
  clearTimeout(timer);
  asking?.abort();
  list.remove();
  list.replaceChildren();
  input?.setAttribute("aria-expanded", "false");
  input?.removeAttribute("aria-activedescendant");
}

async function suggest() {
  asking?.abort();
  asking = new AbortController();
  let options = "";
  try {
    const address = `${input.dataset.picker}?q=${encodeURIComponent(input.value)}`;
    const answer = await fetch(address, {
      signal: asking.signal,
      headers: { "HX-Request": "true" },
    });
    options = answer.ok ? await answer.text() : "";
  } catch (error) {
    // A name can still be typed in full.
    if (error.name === "AbortError") {
      return;
    }
  }
  close();
  list.innerHTML = options;
  if (list.children.length > 0) {
    [...list.children].forEach((option, index) => {
      option.id = `suggestion-${index}`;
    });
    input.after(list);
    input.setAttribute("aria-expanded", "true");
  }
}

function move(step) {
  const options = [...list.children];
  const from = selected() ? options.indexOf(selected()) : Math.min(0, -step);
  const next = options.at((from + step) % options.length);
  selected()?.removeAttribute("aria-selected");
  next.setAttribute("aria-selected", "true");
  next.scrollIntoView({ block: "nearest" });
  input.setAttribute("aria-activedescendant", next.id);
}

function choose(option) {
  input.value = option.dataset.value;
  input.dispatchEvent(new Event("input", { bubbles: true }));
  close();
}

document.addEventListener("focusin", ({ target }) => {
  close();
  input = target.matches("[data-picker]") ? target : null;
  input?.setAttribute("role", "combobox");
  input?.setAttribute("aria-autocomplete", "list");
  input?.setAttribute("aria-controls", list.id);
  input?.setAttribute("aria-expanded", "false");
});

document.addEventListener("focusout", close);

document.addEventListener("input", ({ target }) => {
  if (target === input) {
    clearTimeout(timer);
    selected()?.removeAttribute("aria-selected");
    timer = setTimeout(suggest, PAUSE_MS);
  }
});

document.addEventListener("click", ({ target }) => {
  if (target === input && !list.isConnected) {
    suggest();
  }
});

document.addEventListener("keydown", (event) => {
  if (event.target !== input) {
    return;
  }
  if (event.key === "ArrowDown" || event.key === "ArrowUp") {
    event.preventDefault();
    if (list.isConnected) {
      move(event.key === "ArrowDown" ? 1 : -1);
    } else {
      suggest();
    }
  } else if (event.key === "Enter" && selected()) {
    event.preventDefault();
    choose(selected());
  } else if (event.key === "Escape") {
    close();
  }
});

// On mousedown, so that the input keeps the focus.
list.addEventListener("mousedown", (event) => {
  event.preventDefault();
  const option = event.target.closest("[role=option]");
  if (option) {
    choose(option);
  }
});
