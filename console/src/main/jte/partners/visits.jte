@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Paging
@import dev.muster.console.web.Request
@param Request r
@param Paging paging
@template.layout(r = r, title = "Migrations", place = "migrations", lead = "Who is visiting here, and who is away" + (r.text("partner").isEmpty() ? "." : ", with " + r.text("partner") + "."), content = @`
  <div class="card">
    @if(paging.rows().isEmpty())
      @template.part.empty("Nobody is visiting or away", "A user’s Migration tab says where they are permitted to go.")
    @else
      <table class="table card-table">
        <thead><tr><th>User</th><th>Where</th><th>Profile</th><th>Since</th><td></td></tr></thead>
        <tbody>
          @for(Data visit : paging.rows())
            <tr>
              <td>@template.part.person(visit.text("user"), "")</td>
              <td>
                ${visit.text("direction").equals("away") ? "Away at" : "Visiting from"} ${visit.text("partner")}
                @if(visit.is("pending"))
                  <span class="tag tag-pending">Update pending</span>
                @endif
              </td>
              <td>${Wording.word(visit.text("service"))} profile ${visit.text("profile")}</td>
              <td>@template.part.time(visit.text("since"))</td>
              <td class="row-actions"><a class="btn btn-sm" href="${Link.page("users", visit.text("user"), "migrations", visit.text("partner")).with("service", visit.text("service"))}">Partner’s changes</a></td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
    @template.part.pager(paging)
  </div>
`)
