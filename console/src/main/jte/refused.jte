@import dev.muster.console.form.Wording
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@param Request r
@template.layout(r = r, title = Wording.refusal(r.status()), place = "none", content = @`
  <div class="btn-list">
    <button class="btn" type="button" data-back>Go back</button>
    <a class="btn" href="${Link.page()}">Go to the start page</a>
  </div>
`)
