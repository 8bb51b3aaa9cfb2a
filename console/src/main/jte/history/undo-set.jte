@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Paging
@import dev.muster.console.web.Request
@param Request r
@param Data set
@param Paging paging
@template.layout(r = r, title = "Roll back all of this?", place = "history", lead = set.text("title") + ", by " + set.text("actor"), trail = @`<a href="${Link.page("change-sets")}">History</a>`, content = @`
  @template.history.decision(r = r, back = Link.page("change-sets", set.text("id")), content = @`
    All changes below are undone together, or none is. Users and groups that they created are deleted.
  `)
  @template.history.contents(r, set, paging, false)
`)
