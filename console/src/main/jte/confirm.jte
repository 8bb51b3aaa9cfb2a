@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@param Request r
@param String question
@param String effect
@param Link back
@param String query
@template.layout(r = r, title = question, place = "none", content = @`
  <form class="card card-bad narrow" method="post" action="${r.here()}${query.isEmpty() ? "" : "?" + query}">
    @template.part.csrf(r)
    <p class="card-body mb-0">${effect}</p>
    <div class="card-footer btn-list justify-content-end">
      <a class="btn" href="${back}">Cancel</a>
      <button class="btn btn-danger" name="confirmed" value="true">Confirm</button>
    </div>
  </form>
`)
