@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@template.card(title = "Sign in", problem = r.problem(), content = @`
  @if(r.text("after").equals("password"))
    <div class="note note-good" id="notice" role="status">Your password is set. Use it here and on your devices.</div>
  @elseif(r.text("after").equals("sign-out"))
    <div class="note note-good" id="notice" role="status">You are signed out.</div>
  @endif
  <form method="post" action="${Link.page("sign-in")}">
    @template.part.csrf(r)
    @template.part.carried(r, List.of("next"))
    <div class="mb-3">
      <label class="form-label" for="username">User name</label>
      <input class="form-control" id="username" name="username" value="${r.text("username")}" required autofocus autocomplete="username" autocapitalize="none" spellcheck="false">
    </div>
    @template.part.password("password", "Password", false)
    <button class="btn btn-primary w-100">Sign in</button>
  </form>
  <p class="text-secondary mt-3 mb-0">No password yet, or forgotten it? Ask your administrator for an activation link.</p>
`)
