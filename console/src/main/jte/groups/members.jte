@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Paging
@import dev.muster.console.web.Request
@param Request r
@param Data group
@param Paging paging
!{Link page = Link.page("groups", r.path("name"));}
@template.groups.frame(r = r, group = group, tab = "members", content = @`
  <div class="card" id="p-members">
    <div class="card-body pair mb-0">
      <form class="asks" action="${page}" role="search">
        @template.part.ask(r = r, name = "search", label = "Search", type = "search", example = "User name")
        <button class="btn">Search</button>
      </form>
      @if(r.writes())
        <form class="asks" method="post" action="${page.below("add")}">
          @template.part.csrf(r)
          @template.part.ask(r = r, name = "member", label = "Add a member", picker = "users", example = "User name or MCPTT ID", required = true)
          <button class="btn btn-primary">Add</button>
        </form>
      @endif
    </div>
    @if(paging.rows().isEmpty())
      @template.part.empty(r.text("search").isEmpty() ? "No members yet" : "No member matches", "To add many at once, tick them in the list of users.")
    @else
      <table class="table card-table table-hover">
        <thead><tr><th>Member</th><th>Organisation</th><th>Special settings</th><td></td></tr></thead>
        <tbody>
          @for(Data member : paging.rows())
            !{String id = member.text("uri");}
            !{Data user = member.get("user");}
            <tr>
              <td>
                @if(user.has("name"))
                  @template.part.person(user.text("name"), user.text("displayName"))
                @else
                  <span class="id">${id}</span>
                @endif
              </td>
              <td>${user.text("organization")}</td>
              <td>
                <div class="tags">
                  @for(String key : member.members().keySet())
                    @if(!key.matches("uri|user|display-name") && !member.text(key).matches("|0|false|\\[]"))
                      <span class="tag">${Wording.word(key)}${member.is(key) ? "" : ": " + Wording.value(member.get(key))}</span>
                    @endif
                  @endfor
                </div>
              </td>
              <td class="row-actions">
                <a class="btn btn-sm" href="${page.below("members", id)}" aria-label="${r.writes() ? "Edit" : "Open"} ${r.nameOf(id)}">${r.writes() ? "Edit" : "Open"}</a>
                @if(r.writes())
                  @template.part.action(r, page.below("remove").with("id", id), "Remove", "btn-sm btn-ghost-danger", r.nameOf(id))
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
