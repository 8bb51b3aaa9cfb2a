@import dev.muster.console.form.Choice
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param List<Choice> organizations
@template.layout(r = r, title = "Import and export", place = "import", content = @`
  <div class="pair">
    @if(r.writes())
      @template.transfer.upload(r, "Import")
    @endif
    <form class="card" action="${Link.page("export")}">
      <div class="card-header"><h2 class="card-title">Export</h2></div>
      <div class="card-body">
        @if(r.seesAll())
          @template.part.choose(r, "organization", "Organisation", organizations)
        @endif
        <p class="text-secondary mt-3 mb-0">Edit a sheet and import it again. The ZIP has the standard documents, for another vendor’s system.</p>
      </div>
      <div class="card-footer btn-list justify-content-end">
        <button class="btn" name="file" value="users.xlsx">Excel</button>
        <button class="btn" name="file" value="users.csv">CSV</button>
        <button class="btn" name="file" value="documents.zip">ZIP of XML</button>
      </div>
    </form>
  </div>
  <section class="card">
    <div class="card-header">
      <div>
        <h2 class="card-title">What a sheet looks like</h2>
        <p class="card-subtitle">One row for each user. Any key from the profile editor can be a further column. New users get activation links, so a sheet has no passwords.</p>
      </div>
    </div>
    <table class="table card-table sheet">
      <thead><tr><th>name</th><th>display name</th><th>organisation</th><th>template</th><th>groups</th><th>priority</th></tr></thead>
      <tbody>
        <tr><td>jo.mueller</td><td>Jo Müller</td><td>City Fire</td><td>responder</td><td>fireground, rescue</td><td></td></tr>
        <tr><td>ming.li</td><td>Ming Li</td><td>City Fire</td><td>supervisor</td><td>fireground</td><td>120</td></tr>
      </tbody>
    </table>
  </section>
`)
