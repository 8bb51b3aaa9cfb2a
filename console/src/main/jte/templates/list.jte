@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param List<Data> templates
@template.layout(r = r, title = "Templates", place = "templates", lead = "A profile is a template plus its own overrides. Edit a template, and every profile that has it follows.", actions = @`
  @if(r.writes())
    <a class="btn btn-primary" href="${Link.page("new-template")}">New template</a>
  @endif
`, content = @`
  <div class="card">
    @if(templates.isEmpty())
      @template.part.empty("No templates yet", "Make one for each role.")
    @else
      <table class="table card-table table-hover">
        <thead><tr><th>Name</th><th>Description</th><th>For</th><th class="text-end">Used by</th></tr></thead>
        <tbody>
          @for(Data one : templates)
            <tr>
              <td class="text-nowrap"><a class="person" href="${Link.page("templates", one.text("name"))}"><strong>${one.text("name")}</strong></a></td>
              <td>${one.text("description")}</td>
              <td>${one.has("organization") ? one.text("organization") : "Everyone"}</td>
              <td class="text-end text-nowrap"><a href="${Link.page("users").with("template", one.text("name"))}">${Wording.count(one.number("profiles"), "profile")}</a></td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
  </div>
`)
