@template.client.frame(name = "radio", title = "Radio", content = @`
  <main>
    <ul id="private-calls" class="cards" aria-label="Private calls"></ul>
    <ul id="call-backs" class="cards" aria-label="Requests for a call"></ul>
    <section id="handset" aria-label="Push to talk">
      <h2 id="target"></h2>
      <p id="floor" role="status"></p>
      <p id="also" class="muted"></p>
      <button id="ptt" type="button">Push to talk<small>or hold the space bar</small></button>
    </section>
    <section>
      <h3>Groups</h3>
      <ul id="groups"></ul>
    </section>
    <form id="dial">
      <h3><label for="callee">Private call</label></h3>
      <div class="row">
        <input id="callee" class="lines" list="contacts" placeholder="User name" autocapitalize="none" autocomplete="off" required>
        <datalist id="contacts"></datalist>
        <button class="good" data-needs="allow-private-call">Call</button>
        <button value="call-back" data-needs="allow-request-private-call-call-back">Call me</button>
      </div>
    </form>
    <button id="location" class="switch" type="button" role="switch" aria-checked="false">Share my location</button>
  </main>
  <footer class="guard">
    <p id="owed" class="banner" role="alert" hidden>Your emergency has not reached the server. It is sent when the connection is back; keep this page open.</p>
    <button id="emergency" type="button" data-needs="allow-activate-emergency-alert allow-emergency-group-call">Hold for emergency</button>
  </footer>
`)
