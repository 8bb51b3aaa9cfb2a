@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Paging
@import dev.muster.console.web.Request
@param Request r
@param Data set
@param Paging paging
!{Link page = Link.page("change-sets", set.text("id"));}
@template.layout(r = r, title = set.text("title"), place = "history", trail = @`<a href="${Link.page("change-sets")}">History</a>`, actions = @`
  @if(r.writes())
    <a class="btn" href="${page.below("rollback")}">Roll back all</a>
  @endif
`, content = @`
  @template.part.delivery(page)
  @template.history.contents(r, set, paging, true)
`)
