@template.client.frame(name = "dispatch", title = "Dispatch", content = @`
  <main>
    <section class="groups" aria-label="Groups">
      <div class="tools">
        <form id="find" class="row">
          <input id="search" type="search" placeholder="Filter, or a user name" aria-label="Filter groups and members, or a user name" autocomplete="off" required>
          <button>Open user</button>
        </form>
        <button id="listen-all" type="button">Listen to all</button>
        <form id="regroup" class="row">
          <span class="muted">Ticked groups</span>
          <input name="title" placeholder="Regroup name" aria-label="Regroup name" autocomplete="off" required>
          <button data-needs="allow-regroup">Regroup</button>
          <button id="broadcast" class="talk" type="button">Broadcast</button>
        </form>
      </div>
      <ul id="tiles"></ul>
      <p id="no-groups" class="muted" hidden>Your profile has no groups. An administrator can make you a member.</p>
    </section>
    <aside>
      <ul id="private-calls" class="cards" aria-label="Private calls"></ul>
      <ul id="call-backs" class="cards" aria-label="Requests for a call"></ul>
      <ul id="other-calls" class="cards" aria-label="Broadcasts"></ul>
      <ul id="regroups" class="cards" aria-label="Regroups"></ul>
      <section class="panel map">
        <header class="row">
          <h2 class="lines">Map</h2>
          <button id="fit" type="button">Show all</button>
          <button id="broadcast-area" class="talk" type="button" data-needs="allow-system-call">Broadcast here</button>
        </header>
        <div id="map"></div>
        <p id="map-empty" class="muted">Users appear when an alert or a talk burst gives their position.</p>
      </section>
      <section class="panel events">
        <header><h2>Events</h2></header>
        <ol id="log" tabindex="0" aria-label="Events"></ol>
      </section>
    </aside>
  </main>
  <dialog id="person" aria-labelledby="person-name">
    <form method="dialog" class="row">
      <div class="lines"><h2 id="person-name"></h2><span id="person-id" class="muted"></span></div>
      <button>Close</button>
    </form>
    <ul class="notices" aria-live="polite"></ul>
    <h3>Call</h3>
    <div id="person-calls" class="row"></div>
    <h3>Move</h3>
    <div class="row">
      <label class="lines">Out of <select id="move-from"></select></label>
      <label class="lines">Into <select id="move-to"></select></label>
    </div>
    <div id="person-moves" class="row"></div>
    <h3>Devices</h3>
    <ul id="devices"></ul>
    <h3>Account</h3>
    <div id="person-status" class="row"></div>
  </dialog>
`)
