@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Paging
@import dev.muster.console.web.Request
@param Request r
@param Paging paging
@template.layout(r = r, title = "Groups", place = "groups", actions = @`
  @if(r.writes())
    <a class="btn btn-primary" href="${Link.page("new-group")}">New group</a>
  @endif
`, content = @`
  <div class="card">
    @template.part.search(r, Link.page("groups"), "Name or ID")
    @if(paging.rows().isEmpty())
      @template.part.empty(r.text("search").isEmpty() ? "No groups yet" : "No group matches", "Create a talkgroup here, or name it in an import.")
    @else
      <table class="table card-table table-hover">
        <thead><tr><th>Name</th><th>Group ID</th><th>Organisation</th><th class="text-end">Members</th></tr></thead>
        <tbody>
          @for(Data group : paging.rows())
            !{String name = r.nameOf(group.text("id"));}
            <tr>
              <td><a class="person" href="${Link.page("groups", name)}"><strong>${group.text("displayName").isEmpty() ? name : group.text("displayName")}</strong></a></td>
              <td class="id">${group.text("id")}</td>
              <td>${group.text("organization").isEmpty() ? "Shared" : group.text("organization")}</td>
              <td class="text-end">${Wording.number(group.number("memberCount"))}</td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
    @template.part.pager(paging)
  </div>
`)
