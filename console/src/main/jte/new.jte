@import dev.muster.console.form.Draft
@import dev.muster.console.form.Wording
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@param Request r
@param Draft draft
@param String noun
@param String list
@param String lead
@template.layout(r = r, title = "New " + noun, place = list, lead = lead, trail = @`<a href="${Link.page(list)}">${Wording.capital(list)}</a>`, content = @`
  @template.form.editor(r = r, draft = draft, action = r.here(), submit = "Create " + noun, cancel = Link.page(list))
`)
