@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Paging
@import java.util.List
@param Data report
@param Link download
!{List<Data> links = report.items("activations");}
@if(!links.isEmpty())
  <section class="card" id="activations">
    <div class="card-header">
      <div>
        <h2 class="card-title">${Wording.count(links.size(), "activation link")}</h2>
        <p class="card-subtitle">Each lets its user choose a password, once. Save them now: this list is not stored.</p>
      </div>
      <div class="card-actions"><a class="btn btn-primary" href="${download}">Download all as CSV</a></div>
    </div>
    <table class="table card-table">
      <thead><tr><th>User</th><th>Link</th></tr></thead>
      <tbody>
        @for(Data link : links.subList(0, Math.min(Paging.SIZE, links.size())))
          <tr><td class="text-nowrap">${link.text("name")}</td><td class="id">${link.text("url")}</td></tr>
        @endfor
      </tbody>
    </table>
    @if(links.size() > Paging.SIZE)
      <div class="card-footer text-secondary">The download has ${Wording.number(links.size() - Paging.SIZE)} more.</div>
    @endif
  </section>
@endif
