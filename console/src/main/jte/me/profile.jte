@import dev.muster.console.form.Draft
@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@param Request r
@param Draft draft
@param Data profile
@template.layout(r = r, title = Wording.profile(profile), place = "me", lead = "Your devices get a change at once.", trail = @`<a href="${Link.page("me")}">My account</a>`, content = @`
  @template.form.editor(r = r, draft = draft, action = r.here(), cancel = Link.page("me"))
`)
