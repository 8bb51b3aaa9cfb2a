@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Paging
@import dev.muster.console.web.Request
@param Request r
@param Paging paging
@template.layout(r = r, title = "History", place = "history", tabs = @`@template.history.tabs(true)`, content = @`
  <div class="card">
    @if(paging.rows().isEmpty())
      @template.part.empty("None yet", "Imports, bulk edits, template edits and rollbacks appear here, and each can be rolled back whole.")
    @else
      <table class="table card-table table-hover">
        <thead><tr><th>What</th><th>By</th><th>When</th><th class="text-end">Changes</th><td></td></tr></thead>
        <tbody>
          @for(Data set : paging.rows())
            !{Link page = Link.page("change-sets", set.text("id"));}
            <tr>
              <td><a class="person" href="${page}"><strong>${set.text("title")}</strong></a></td>
              <td>${set.text("actor")}</td>
              <td>@template.part.time(set.text("time"))</td>
              <td class="text-end">${Wording.number(set.number("changes"))}</td>
              <td class="row-actions">
                @if(r.writes())
                  <a class="btn btn-sm" href="${page.below("rollback")}" aria-label="Roll back: ${set.text("title")}">Roll back</a>
                @endif
              </td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
    @template.part.pager(paging)
  </div>
`)
