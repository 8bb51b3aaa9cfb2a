@import dev.muster.console.form.Wording
@import dev.muster.console.web.Assets
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@param Request r
@param String place
<aside class="menu">
  <a class="brand" href="${Link.page()}"><img src="${Assets.link("icon.svg")}" alt="" width="30" height="30">Muster</a>
  <nav aria-label="Console">
    @if(r.oversees())
      @template.part.entry(place, "", "Overview", "M4 4h7v9H4zM15 4h5v5h-5zM15 13h5v7h-5zM4 17h7v3H4z")
      <p>Fleet</p>
      @template.part.entry(place, "users", "Users", "M8 8a4 4 0 1 0 8 0a4 4 0 1 0-8 0M5 21c0-7 14-7 14 0")
      @template.part.entry(place, "groups", "Groups", "M3 4h13v9H8l-3 3v-3H3zM19 9h2v9h-2v3l-3-3h-6v-2")
      @template.part.entry(place, "templates", "Templates", "M12 3l9 5-9 5-9-5zM3 12.5l9 5 9-5M3 16.5l9 5 9-5")
      @template.part.entry(place, "devices", "Devices", "M7 8h10v13H7zM9 8V2M10 12h4M10 16h4")
      @template.part.entry(place, "import", "Import and export", "M8 20V5M4 9l4-4 4 4M16 4v15M12 15l4 4 4-4")
      <p>Other systems</p>
      @if(r.seesAll())
        @template.part.entry(place, "partners", "Partners", "M2 12a6 6 0 1 0 12 0a6 6 0 1 0-12 0M10 12a6 6 0 1 0 12 0a6 6 0 1 0-12 0")
      @endif
      @template.part.entry(place, "migrations", "Migrations", "M11 4H4v16h7M9 12h12M17 8l4 4-4 4")
      <p>Oversight</p>
      @template.part.entry(place, "history", "History", "M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0M12 7v5l3 3")
      @template.part.entry(place, "why", "Explain a call", "M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0M9.5 9.5c0-3 5-3 5 0c0 2-2.5 2-2.5 4M12 17v.1")
      @template.part.entry(place, "service", "Service settings", "M4 6h16M4 12h16M4 18h16M9 4v4M16 10v4M8 16v4")
      @template.part.entry(place, "administrators", "Administrators", "M12 3l8 3v6c0 5-4 8-8 9c-4-1-8-4-8-9V6zM9 12l2 2 4-4")
    @else
      @template.part.entry(place, "me", "My account", "M8 8a4 4 0 1 0 8 0a4 4 0 1 0-8 0M5 21c0-7 14-7 14 0")
    @endif
  </nav>
  <form class="whoami" method="post" action="${Link.page("sign-out")}">
    @template.part.csrf(r)
    <a href="${Link.page("me")}" title="My account">
      <strong>${r.caller().user().displayName()}</strong>
      <small>${Wording.word(r.caller().role().key())}</small>
    </a>
    <button>Sign out</button>
  </form>
</aside>
