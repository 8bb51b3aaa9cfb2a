@import gg.jte.Content
@param String name
@param String title
@param Content content
<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1, viewport-fit=cover">
  <meta name="theme-color" content="#10151c">
  <title>Muster ${title}</title>
  <link rel="icon" href="/console/assets/icon.svg">
  @if(name.equals("dispatch"))
    <link rel="stylesheet" href="/radio/assets/leaflet.css">
  @endif
  <link rel="stylesheet" href="/radio/assets/client.css">
  <link rel="stylesheet" href="/radio/assets/${name}.css">
  <script type="module" src="/radio/assets/${name}.js"></script>
</head>
<body class="${name.equals("dispatch") ? "desk" : "radio"}">
<noscript><p class="banner">This page needs JavaScript.</p></noscript>
<form id="sign-in" method="post" hidden>
  <h1>Muster <span class="muted">${title}</span></h1>
  <p id="sign-in-problem" class="banner" role="alert"></p>
  <label>User name <input name="username" autocomplete="username" autocapitalize="none" required></label>
  <label>Password <input name="password" type="password" autocomplete="current-password" required></label>
  <button id="submit" class="primary">Sign in</button>
  <p class="muted">Each tab is a device of its own. The browser will ask for the microphone.</p>
</form>
<div id="inside" hidden>
  <header class="bar">
    <h1>Muster <span class="muted">${title}</span></h1>
    <strong id="user"></strong>
    <span id="connection" role="status"></span>
    <select id="profile" aria-label="Active profile"></select>
    <button id="sign-out" type="button">Sign out</button>
  </header>
  <p id="outage" class="banner" role="alert"></p>
  <p id="silence" class="banner" role="alert"></p>
  <p id="protection" class="banner warning" hidden>Protection ends at the server: it holds your keys, and has the speech of your protected calls in clear.</p>
  <div id="sound" class="banner warning row" role="alert" hidden>
    <span id="sound-problem" class="lines"></span>
    <button id="sound-retry" type="button">Turn on</button>
  </div>
  <ul id="emergencies" class="cards" aria-label="Emergencies" aria-live="assertive"></ul>
  ${content}
</div>
<ul id="notices" class="notices" aria-live="polite"></ul>
</body>
</html>
