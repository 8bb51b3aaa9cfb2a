@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import gg.jte.Content
@param Request r
@param Data user
@param String tab
@param Content content
!{String name = user.text("name");}
!{Link page = Link.page("users", name);}
@template.layout(r = r, title = user.text("displayName"), place = "users", lead = user.text("mcpttId") + " · " + user.text("organization"), trail = @`<a href="${Link.page("users")}">Users</a>`, actions = @`
  <a class="btn" href="${Link.page("why").with("caller", name)}">Explain a call</a>
  <a class="btn" href="${Link.page("history").with("user", name)}">History</a>
`, tabs = @`
  @template.part.tab(page, "Account", tab.equals("account"))
  @template.part.tab(page.below("profiles"), "Profiles", tab.equals("profiles"))
  @template.part.tab(page.below("devices"), "Devices", tab.equals("devices"))
  @template.part.tab(page.below("migrations"), "Migration", tab.equals("migrations"))
`, content = content)
