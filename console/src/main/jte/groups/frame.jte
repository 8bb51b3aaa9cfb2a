@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import gg.jte.Content
@param Request r
@param Data group
@param String tab
@param Content content
!{Link page = Link.page("groups", r.path("name"));}
@template.layout(r = r, title = group.text("display-name").isEmpty() ? r.path("name") : group.text("display-name"), place = "groups", lead = group.text("id") + " · " + Wording.count(group.items("members").size(), "member"), trail = @`<a href="${Link.page("groups")}">Groups</a>`, actions = @`
  <a class="btn" href="${Link.page("history").with("group", r.path("name"))}">History</a>
  @if(r.writes())
    @template.part.action(r, page.below("delete"), "Delete group", "btn-ghost-danger")
  @endif
`, tabs = @`
  @template.part.tab(page, "Members", tab.equals("members"))
  @template.part.tab(page.below("settings"), "Settings", tab.equals("settings"))
  @template.part.tab(page.below("xml"), "XML", tab.equals("xml"))
`, content = @`
  @if(r.input().is("saved"))
    @template.part.delivery(page)
  @endif
  ${content}
`)
