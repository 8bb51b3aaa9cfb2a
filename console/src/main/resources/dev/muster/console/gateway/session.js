// This tab's sign-in and the state of its client. Picture.java makes that state.
const STORED = `muster${location.pathname}`;
const LONGEST_RETRY_MS = 4000;

export class Session {
  link = new Worker(new URL("link.js", import.meta.url), { type: "module" });
  state = new Map();

  /** signed-out, signing-in, connected or reconnecting. */
  phase = "signed-out";

  /** Why it is not connected. */
  reason = "";
  #kept = JSON.parse(sessionStorage.getItem(STORED) ?? "{}");
  #listeners = [];
  #waiting = new Map();
  #lastId = 0;
  #retryMs = 250;

  constructor(desk) {
    this.desk = desk;
    this.link.onmessage = ({ data }) => {
      if (data.end) this.#onEnd(data.end);
      else if (data.fault) this.#tell("fault", data);
      else this.#onNews(data);
    };
  }

  /** Besides the server's events, there are "state" with the keys that changed, and "phase". */
  on(type, listener) {
    this.#listeners.push([type, listener]);
  }

  /** Runs after a change to an entry, or to any under a prefix such as "call/". */
  watch(prefixes, listener) {
    this.on(
      "state",
      (keys) => keys.some((key) => prefixes.some((prefix) => key.startsWith(prefix))) && listener(),
    );
  }

  #tell(type, detail) {
    for (const [wanted, listener] of this.#listeners) {
      try {
        if (wanted === type) listener(detail);
      } catch (error) {
        reportError(error);
      }
    }
  }

  /** False if this tab has no sign-in. */
  resume() {
    if (this.#kept.ticket) this.#connect("reconnecting", this.#kept);
    return Boolean(this.#kept.ticket);
  }

  signIn(user, password) {
    this.reason = "";
    this.#connect("signing-in", { user, password });
  }

  /** Without a connection the sign-in is only forgotten. */
  signOut() {
    this.#keep({});
    this.ask("sign-out").catch(() => this.phase === "reconnecting" && location.reload());
  }

  #connect(phase, hello) {
    this.#enter(phase);
    this.link.postMessage({ hello: { ...hello, desk: this.desk } });
  }

  #enter(phase) {
    this.phase = phase;
    this.#tell("phase");
  }

  #keep(kept) {
    this.#kept = kept;
    sessionStorage.setItem(STORED, JSON.stringify(kept));
  }

  ask(command, values = {}) {
    if (this.phase !== "connected")
      return Promise.reject(new Error("there is no connection to the server"));
    const id = ++this.#lastId;
    this.link.postMessage({ command: { ...values, do: command, id } });
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  /** It has no answer: the press that it ends has. */
  release() {
    if (this.phase === "connected") this.link.postMessage({ command: { do: "release" } });
  }

  #onNews({ state, events }) {
    const ready = events.find((event) => event.type === "ready");
    const keys = [...(ready ? this.state.keys() : []), ...Object.keys(state)];
    if (ready) this.state.clear();
    for (const [key, value] of Object.entries(state)) {
      if (value === null) this.state.delete(key);
      else this.state.set(key, value);
    }
    if (ready) {
      this.#retryMs = 250;
      this.reason = "";
      this.#keep({ ticket: ready.ticket });
      this.#enter("connected");
    }
    if (
      this.#kept.ticket &&
      this.serving &&
      (ready || ["profile", "affiliations", "selected"].some((key) => key in state))
    ) {
      const restore = {
        profile: this.profile.index,
        groups: this.affiliations,
        selected: this.get("selected"),
      };
      this.#keep({ ticket: this.#kept.ticket, restore });
    }
    this.#tell("state", keys);
    for (const event of events) {
      if (event.type === "reply") this.#settle(event);
      else this.#tell(event.type, event);
    }
  }

  #settle({ id, result, error }) {
    const waiting = this.#waiting.get(id);
    this.#waiting.delete(id);
    if (error) waiting?.reject(new Error(error));
    else waiting?.resolve(result);
  }

  #onEnd({ reason, retry }) {
    const again = retry && Boolean(this.#kept.ticket);
    // Open emergencies stay in view for as long as the sign-in does.
    const gone = [...this.state.keys()].filter((key) => !again || /^(call|roster)\//.test(key));
    for (const key of gone) this.state.delete(key);
    this.reason = reason;
    if (again) {
      setTimeout(() => this.resume(), this.#retryMs * (1 + Math.random()));
      this.#retryMs = Math.min(2 * this.#retryMs, LONGEST_RETRY_MS / 2);
    } else {
      this.#keep({});
    }
    this.#enter(again ? "reconnecting" : "signed-out");
    this.#tell("state", gone);
    for (const id of [...this.#waiting.keys()])
      this.#settle({ id, error: reason || "you have signed out" });
  }

  get(key) {
    return this.state.get(key);
  }

  get serving() {
    return this.phase === "connected" && this.get("user")?.connection === "authorised";
  }

  get profile() {
    return this.get("profile") ?? {};
  }

  get groups() {
    return this.get("groups") ?? [];
  }

  get affiliations() {
    return this.get("affiliations") ?? [];
  }

  get calls() {
    return [...this.state.keys()]
      .filter((key) => key.startsWith("call/"))
      .map((key) => this.get(key));
  }

  /** The ID under which a group has its calls now. */
  callIdOf(group) {
    return this.get("regroups")?.find((regroup) => regroup.groups.includes(group))?.id ?? group;
  }

  /** Of a user, a group or a regroup. */
  nameOf(id) {
    const known =
      this.get(`person/${id}`) ??
      [...this.groups, ...(this.get("regroups") ?? [])].find((one) => one.id === id);
    return known?.name ?? id.replace(/^sip:/, "").replace(`@${this.get("user")?.domain}`, "");
  }

  /** A user picks their alias, so the name goes with it. */
  talkersOf(call) {
    return call.talkers
      .map(({ id, alias }) => this.nameOf(id) + (alias ? ` (${alias})` : ""))
      .join(", ");
  }
}
