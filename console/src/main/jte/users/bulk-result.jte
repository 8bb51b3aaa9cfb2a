@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@param Request r
@param Data report
@template.layout(r = r, title = "Bulk edit", place = "users", trail = @`<a href="${Link.page("users")}">Users</a>`, content = @`
  @template.part.report(r, report)
  @template.part.activations(report, Link.page("bulk-edit", "result", "links"))
  @if(report.has("changeSet") && report.number("changeCount") > 0)
    @template.part.delivery(Link.page("change-sets", report.text("changeSet")))
  @endif
`)
