@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param Data job
@param String name
!{Link page = Link.page("imports", r.path("id"));}
!{Data result = job.get("result");}
@template.layout(r = r, title = r.input().is("apply") ? "Import" : "Import check", place = "import", lead = name, trail = @`<a href="${Link.page("import")}">Import and export</a>`, content = @`
  @if(job.text("state").equals("running"))
    <div class="card live">
      @template.part.stale()
      <div class="card-body" hx-get="${page.below("progress")}" hx-trigger="every 300ms">@template.transfer.progress(job)</div>
    </div>
  @elseif(job.number("status") != 200)
    @if(result.items("errors").isEmpty())
      @template.part.problem(result.text("detail"))
    @else
      @template.part.report(r, result)
    @endif
    @template.transfer.upload(r, "Correct the file and check it again")
  @elseif(result.is("dryRun"))
    @template.part.report(r = r, report = result, next = @`
      <a class="btn" href="${Link.page("import")}">Cancel</a>
      @if(result.number("changeCount") > 0)
        @template.part.action(r, Link.page("imports").with(r.input(), List.of("file", "createGroups")).with("apply", true), "Apply", "btn-primary")
      @endif
    `)
  @else
    @template.part.report(r, result)
    @template.part.activations(result, page.below("links"))
    @if(result.has("changeSet") && result.number("updated") > 0)
      @template.part.delivery(Link.page("change-sets", result.text("changeSet")))
    @endif
  @endif
`)
