@import dev.muster.console.form.Draft
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@param Request r
@param Data group
@param Draft draft = null
@param String xml = null
@template.groups.frame(r = r, group = group, tab = xml == null ? "settings" : "xml", content = @`
  @if(xml == null)
    @template.form.editor(r = r, draft = draft, action = Link.page("groups", r.path("name"), "settings"), subject = "group")
  @else
    @template.part.xml(xml)
  @endif
`)
