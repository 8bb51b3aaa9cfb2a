@import dev.muster.console.form.Draft
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@param Request r
@param Draft draft
!{Link group = Link.page("groups", r.path("name"));}
@template.layout(r = r, title = r.nameOf(r.path("member")) + " in " + r.path("name"), place = "groups", trail = @`
  <a href="${Link.page("groups")}">Groups</a><a href="${group}">${r.path("name")}</a>
`, content = @`
  @template.form.editor(r = r, draft = draft, action = r.here(), subject = "group", cancel = group)
`)
