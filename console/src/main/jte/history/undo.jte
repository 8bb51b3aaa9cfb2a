@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param Data change
@param Data set
@template.layout(r = r, title = "Roll back this change?", place = "history", trail = @`<a href="${Link.page("history")}">History</a>`, content = @`
  <div class="card">@template.part.changes(r, List.of(change), false)</div>
  @template.history.decision(r = r, back = Link.page("history"), content = @`
    The earlier values come back, and devices are notified. The rollback goes into the history too.
    @if(set.has("id"))
      This change is part of <a href="${Link.page("change-sets", set.text("id"))}">${set.text("title")}</a>, which can also be rolled back whole.
    @endif
  `)
`)
