@import dev.muster.console.form.Wording
@import dev.muster.console.web.Link
@import dev.muster.server.base.Refusal
@param Refusal refusal
@template.card(title = Wording.refusal(refusal.status()), problem = refusal.reason(), content = @`
  <a class="btn btn-primary w-100" href="${Link.page()}">${refusal.status() == 401 ? "Sign in" : "Open the console"}</a>
`)
