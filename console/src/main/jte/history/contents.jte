@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Paging
@import dev.muster.console.web.Request
@param Request r
@param Data set
@param Paging paging
@param boolean undoable
<section class="card">
  <div class="card-header"><h2 class="card-title">${Wording.count(set.number("changes"), "change")}</h2></div>
  @template.part.changes(r, paging.rows(), undoable)
  @template.part.pager(paging)
</section>
