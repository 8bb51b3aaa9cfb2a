@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param Data now
@param List<Data> changes
@template.layout(r = r, title = "Overview", place = "", lead = r.seesAll() ? r.addresses().domain() : r.caller().organizationLimit(), actions = @`
  @if(r.writes())
    <a class="btn" href="${Link.page("import")}">Import</a>
    <a class="btn btn-primary" href="${Link.page("new-user")}">New user</a>
  @endif
`, content = @`
  @if(now.number("users") <= 1 && r.writes())
    <div class="note">
      <strong>Start here.</strong> Look over the <a href="${Link.page("templates")}">templates</a> for each role,
      then <a href="${Link.page("import")}">import your people and their groups</a> from a spreadsheet.
    </div>
  @endif
  <div class="live">
    @template.part.stale()
    <div hx-get="${Link.page("live")}" hx-trigger="every 3s">@template.part.situation(r, now)</div>
  </div>
  <section class="card">
    <div class="card-header">
      <h2 class="card-title">Latest changes</h2>
      <div class="card-actions"><a href="${Link.page("history")}">All history</a></div>
    </div>
    @if(changes.isEmpty())
      @template.part.empty("Nothing has changed yet")
    @else
      @template.part.changes(r, changes)
    @endif
  </section>
`)
