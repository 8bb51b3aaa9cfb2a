@import dev.muster.console.form.Choice
@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Paging
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param Paging paging
@param List<Choice> roles
@template.layout(r = r, title = "Administrators", place = "administrators", lead = "The provider’s administrators manage everything, an organisation’s manage only its own, and auditors only read.", content = @`
  <div class="card">
    @if(r.writes())
      <form class="card-body asks" method="post" action="${Link.page("administrators")}">
        @template.part.csrf(r)
        @template.part.ask(r = r, name = "user", label = "User", picker = "users", example = "User name", required = true)
        @template.part.choose(r, "role", "Access", roles)
        <button class="btn btn-primary">Give access</button>
      </form>
    @endif
    <table class="table card-table">
      <thead><tr><th>Name</th><th>Organisation</th><th>Access</th><th>State</th></tr></thead>
      <tbody>
        @for(Data user : paging.rows())
          <tr>
            <td>@template.part.person(user.text("name"), user.text("displayName"))</td>
            <td>${user.text("organization")}</td>
            <td><a href="${Link.page("users", user.text("name"))}#p-role">${Wording.word(user.text("role"))}</a></td>
            <td>
              @if(user.is("hasPassword"))
                @template.part.status(user.text("status"))
              @else
                @template.users.state(user)
              @endif
            </td>
          </tr>
        @endfor
      </tbody>
    </table>
    @template.part.pager(paging)
  </div>
`)
