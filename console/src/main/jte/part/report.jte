@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import gg.jte.Content
@import java.util.List
<%-- What an import or a bulk edit does, or why it is refused. --%>
@param Request r
@param Data report
@param Content next = null
!{List<Data> errors = report.items("errors");}
@if(!errors.isEmpty())
  !{boolean files = errors.stream().anyMatch(error -> error.has("file"));}
  !{boolean cells = errors.stream().anyMatch(error -> error.has("row") || error.has("column"));}
  <section class="card card-bad" id="report" tabindex="-1">
    <div class="card-header"><h2 class="card-title" role="alert">${Wording.count(errors.size(), "error")}. Nothing is applied.</h2></div>
    <table class="table card-table">
      <thead>
        <tr>
          @if(files)<th>File</th>@endif
          @if(cells)<th class="w-1">Row</th><th>Column</th>@endif
          <th>Problem</th>
        </tr>
      </thead>
      <tbody>
        @for(Data error : errors)
          <tr>
            @if(files)<td>${error.text("file")}</td>@endif
            @if(cells)<td>${error.text("row")}</td><td>${error.text("column")}</td>@endif
            <td>${Wording.sentence(error.text("message"))}</td>
          </tr>
        @endfor
      </tbody>
    </table>
  </section>
@else
  <section class="card ${report.is("dryRun") ? "card-preview" : ""}" id="report" tabindex="-1">
    <div class="card-header">
      <h2 class="card-title">${report.is("dryRun") ? "Preview. Nothing is applied yet." : "Applied"}</h2>
      <div class="card-actions btn-list">
        ${next}
        @if(report.has("changeSet") && report.number("changeCount") > 0)
          <a class="btn" href="${Link.page("change-sets", report.text("changeSet"))}">Delivery and rollback</a>
        @endif
      </div>
    </div>
    <dl class="card-body counts">
      @for(String key : List.of("created", "updated", "unchanged"))
        <div><dt>${Wording.word(key)}</dt><dd id="${key}">${Wording.number(report.number(key))}</dd></div>
      @endfor
    </dl>
    @if(report.number("changeCount") > 0)
      <details class="disclosure" open="${report.is("dryRun")}">
        <summary>
          ${Wording.count(report.number("changeCount"), "change")}@if(report.number("changeCount") > report.items("changes").size()), of which these are the first ${report.items("changes").size()}@endif
        </summary>
        <div class="scroller" tabindex="0" role="group" aria-label="Changes">@template.part.changes(r, report.items("changes"))</div>
      </details>
    @endif
  </section>
@endif
