@import dev.muster.console.form.Choice
@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Paging
@import dev.muster.console.web.Request
@import dev.muster.core.ServiceStatus
@import java.util.List
@param Request r
@param long total
@param Paging paging
@param List<String> filters
@param List<Choice> organizations
@param List<Choice> templates
@param List<Choice> roles
@template.layout(r = r, title = "Users", place = "users", actions = @`
  @if(r.writes())
    <a class="btn" href="${Link.page("import")}">Import</a>
    <a class="btn btn-primary" href="${Link.page("new-user")}">New user</a>
  @endif
`, content = @`
  !{boolean filtered = filters.stream().anyMatch(name -> !r.text(name).isEmpty());}
  <div class="card">
    <form class="card-body asks" action="${Link.page("users")}" role="search">
      @template.part.ask(r = r, name = "search", label = "Search", type = "search", example = "Name or ID")
      @if(r.seesAll())
        @template.part.choose(r, "organization", "Organisation", organizations)
      @endif
      @template.part.choose(r, "template", "Template", templates)
      @template.part.ask(r = r, name = "group", label = "Group", picker = "groups", example = "All")
      @template.part.choose(r, "role", "Access", roles)
      @template.part.choose(r, "status", "Service", Choice.orNone("All", Choice.of(ServiceStatus.values())))
      <button class="btn">Search</button>
    </form>
    @if(paging.rows().isEmpty())
      @template.part.empty("No user matches", "Try fewer filters, or another spelling.")
    @else
      <form action="${Link.page("bulk-edit")}">
        @template.part.carried(r, filters)
        <div class="toolbar">
          <span>
            <strong id="total">${Wording.count(total, "user")}</strong>
            @if(filtered)
              · <a href="${Link.page("users")}">Clear filters</a>
            @endif
          </span>
          @if(r.writes())
            <button class="btn" data-needs-ticks>Edit ticked</button>
            <button class="btn" name="all" value="true">Edit all${filtered ? " that match" : ""}</button>
          @endif
        </div>
        <table class="table card-table table-hover">
          <thead>
            <tr>
              @if(r.writes())
                <th class="w-1"><input class="form-check-input" type="checkbox" data-tick-all aria-label="Tick all on this page"></th>
              @endif
              <th>Name</th><th>Organisation</th><th>Role</th><th>State</th>
            </tr>
          </thead>
          <tbody>
            @for(Data user : paging.rows())
              <tr>
                @if(r.writes())
                  <td><input class="form-check-input" type="checkbox" name="user" value="${user.text("name")}" aria-label="Tick ${user.text("name")}"></td>
                @endif
                <td>@template.part.person(user.text("name"), user.text("displayName"))</td>
                <td>${user.text("organization")}</td>
                <td>
                  @for(String name : user.texts("templates"))
                    <span class="tag tag-own">${name}</span>
                  @endfor
                  @if(!user.text("role").equals("user"))
                    <span class="tag">${Wording.word(user.text("role"))}</span>
                  @endif
                </td>
                <td>@template.users.state(user)</td>
              </tr>
            @endfor
          </tbody>
        </table>
      </form>
    @endif
    @template.part.pager(paging)
  </div>
`)
