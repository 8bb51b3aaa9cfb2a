@import dev.muster.console.web.Paging
@param Paging paging
@if(paging.previous() != null || paging.next() != null)
  <nav class="card-footer btn-list justify-content-end" aria-label="Pages">
    @if(paging.previous() != null)
      <a class="btn" rel="prev" href="${paging.previous()}">Previous</a>
    @endif
    @if(paging.next() != null)
      <a class="btn" rel="next" href="${paging.next()}">Next</a>
    @endif
  </nav>
@endif
