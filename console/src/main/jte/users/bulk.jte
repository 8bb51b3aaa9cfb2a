@import dev.muster.console.form.Draft
@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param Draft draft
@param Data preview
@param List<String> filters
@param long count
@template.layout(r = r, title = "Edit " + Wording.count(count, "user"), place = "users", lead = "What you leave empty stays as it is. Settings go to each user’s pre-selected profile. You see a preview first.", trail = @`<a href="${Link.page("users")}">Users</a>`, content = @`
  @template.form.editor(r = r, draft = draft, action = Link.page("bulk-edit"), submit = "Preview", cancel = Link.page("users").with(r.input(), filters), top = @`
    @template.part.carried(r, filters)
    @template.part.carried(r, List.of("all", "user"))
    @if(preview.json() != null)
      @template.part.report(r = r, report = preview, next = @`<button class="btn btn-primary" name="apply" value="${draft.digest()}">Apply</button>`)
    @endif
  `)
`)
