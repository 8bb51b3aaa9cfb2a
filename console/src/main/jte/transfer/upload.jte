@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@param Request r
@param String title
<form class="card" method="post" action="${Link.page("import")}" enctype="multipart/form-data">
  @template.part.csrf(r)
  <div class="card-header"><h2 class="card-title">${title}</h2></div>
  <div class="card-body">
    <label class="form-label" for="upload">CSV or XLSX of users, or ZIP of XML documents</label>
    <input class="form-control" id="upload" name="upload" type="file" required accept=".csv,.tsv,.txt,.xlsx,.zip">
    <label class="form-check mt-3 mb-0">
      <input class="form-check-input" type="checkbox" name="createGroups" value="true" checked="${r.input().is("createGroups")}">Create groups that do not exist yet
    </label>
  </div>
  <div class="card-footer d-flex align-items-center justify-content-between gap-3">
    <span class="text-secondary">Nothing changes until you apply it.</span>
    <button class="btn btn-primary">Check the file</button>
  </div>
</form>
