@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import gg.jte.Content
@param Request r
@param Link back
@param Content content
<form class="card card-warn" method="post" action="${r.here()}">
  @template.part.csrf(r)
  <div class="card-body">
    <p class="mb-0">${content}</p>
    @if(r.status() == 409)
      <label class="form-check mt-3 mb-0">
        <input class="form-check-input" type="checkbox" name="force" value="true">Force: overwrite what has changed since
      </label>
    @endif
  </div>
  <div class="card-footer btn-list justify-content-end">
    <a class="btn" href="${back}">Cancel</a>
    <button class="btn btn-danger">Roll back</button>
  </div>
</form>
