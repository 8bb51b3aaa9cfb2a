@import dev.muster.console.web.Link
@param Link source
<section class="card live" id="delivery">
  <div class="card-header"><h2 class="card-title">Delivery to devices</h2><div class="card-actions"><span class="presence is-online pulse">Live</span></div></div>
  @template.part.stale()
  <div hx-get="${source.below("delivery")}" hx-trigger="load, every 2s">
    <p class="card-body text-secondary">Asking the server…</p>
  </div>
</section>
