@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param Data user
@template.card(title = "Choose your password", problem = r.problem(), content = @`
  <p class="text-secondary">Welcome, ${user.text("displayName")}. Your password needs at least 8 characters.</p>
  <form method="post" action="${Link.page("activate")}">
    @template.part.csrf(r)
    @template.part.carried(r, List.of("token"))
    <div class="mb-3">
      <label class="form-label" for="username">User name</label>
      <input class="form-control" id="username" value="${user.text("name")}" readonly autocomplete="username">
    </div>
    @template.part.password("password", "New password", true)
    @template.part.password("again", "New password again", true)
    <button class="btn btn-primary w-100">Set password</button>
  </form>
`)
